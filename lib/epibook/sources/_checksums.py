"""Checksums of files and code, and the record of which inputs this process has read."""

import hashlib
import sys
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

_LIBRARIES = ("epibook", "numpy", "scipy", "pandas", "numba", "nutpie", "arviz", "rdata")

# Name to SHA-256, for provenance.json.
inputs_read: dict[str, str] = {}


def file_checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def tree_checksum(roots: Iterable[Path]) -> str:
    """One checksum of the names and contents of files and folders, wherever they are installed."""
    digest = hashlib.sha256()
    for root in roots:
        # Windows sorts paths without regard to case, and macOS leaves files in folders it shows.
        for path in sorted(root.rglob("*"), key=lambda p: p.parts) if root.is_dir() else [root]:
            if path.is_file() and not {"__pycache__", ".DS_Store"} & set(path.parts):
                name = path.relative_to(root.parent).as_posix()
                digest.update(f"{name} {file_checksum(path)}\n".encode())
    return digest.hexdigest()


@cache
def versions() -> dict[str, str]:
    """The versions that results can depend on."""
    return {"python": sys.version.split()[0], **{name: version(name) for name in _LIBRARIES}}
