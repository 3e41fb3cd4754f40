"""The list of pinned source files, data/sources.csv."""

import csv
from dataclasses import dataclass
from functools import cache

from ._places import data_path


@dataclass(frozen=True)
class Source:
    """One file of somebody else's repository, fixed by commit and checksum."""

    groups: str
    repository: str
    commit: str
    path: str
    sha256: str
    licence: str
    citation: str

    @property
    def location(self) -> str:
        """Its place below the download address, and in the cache."""
        return f"{self.repository}/{self.commit}/{self.path}"

    @property
    def name(self) -> str:
        return f"{self.repository}/{self.path}"


@cache
def registry() -> tuple[Source, ...]:
    with data_path("sources.csv").open(encoding="utf-8", newline="") as file:
        return tuple(Source(**row) for row in csv.DictReader(file))
