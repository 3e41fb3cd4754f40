"""What the cache holds, and removing it safely while other runs go on.

A run holds a lock on a scratch folder, `runs/partial-*`, for as long as it goes. One whose lock is
free was left by a run that was killed. Only names that epibook gives are ever removed, in case
EPIBOOK_CACHE points at a folder with other things in it.
"""

import json
import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from .._errors import InputError
from ._cache import PUBLIC_MARK
from ._disk import locked, move, short_id, writing
from ._places import cache_folder

USUAL_LIMIT = "2GB"
# For each kind of entry: where to look, and the form of its name.
KINDS = {
    "sources": ("sources/*/*/*", r"[0-9a-f]{40}"),
    "results": ("results/*.zip", r"\w+-[0-9a-f]{32}\.zip"),
    "runs": ("runs/*", r"[\w-]+-[0-9a-f]{24}(-[0-9a-f]{8})?"),
    "numba": ("numba/*", r"\w+_[0-9a-f]{40}"),
    "failures": ("failed-*", r"failed-[\w-]+\.ipynb"),
}
# The sources and the compiled code do not grow with use.
_GROWING = ("results", "runs", "failures")
_UNITS = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}


@dataclass(frozen=True)
class Entry:
    """A file or folder of the cache that is kept or removed whole."""

    kind: str
    path: Path
    size_bytes: int
    last_used: float

    @property
    def may_be_own(self) -> bool:
        """Whether it may have been computed from a user's files. In doubt, it was."""
        if self.kind == "results":
            return not self.path.with_suffix(PUBLIC_MARK).exists()
        if self.kind == "runs":
            for record in ("provenance.json", "checks.json"):
                with suppress(OSError, ValueError, KeyError):
                    return (
                        json.loads((self.path / "results" / record).read_bytes())["data"] == "own"
                    )
        return self.kind in _GROWING


def entries(kinds: tuple[str, ...] = tuple(KINDS)) -> list[Entry]:
    """The entries of these kinds, the longest unused first."""
    found = []
    for kind in kinds:
        where, name = KINDS[kind]
        for path in cache_folder().glob(where):
            if re.fullmatch(name, path.name):
                with suppress(OSError):  # another process has just removed it
                    found.append(_entry(kind, path))
    return sorted(found, key=lambda entry: entry.last_used)


def _entry(kind: str, path: Path) -> Entry:
    status = path.stat()
    if path.is_file():
        return Entry(kind, path, status.st_size, max(status.st_atime, status.st_mtime))
    size = sum(file.stat().st_size for file in path.rglob("*") if file.is_file())
    return Entry(kind, path, size, status.st_mtime)  # a run touches the folders that it uses


@contextmanager
def in_use() -> Iterator[Path]:
    """Give a scratch folder. Until it is left, what this run uses stays in the cache."""
    scratch = cache_folder() / "runs" / f"partial-{short_id()}"
    with writing(), ExitStack() as stack:
        with _tidying():
            stack.callback(_delete, _lock_of(scratch))
            stack.enter_context(locked(_lock_of(scratch)))
            stack.callback(_delete, scratch)
            scratch.mkdir(parents=True)
            _lock_of(scratch).touch()  # says when the run began
        yield scratch


def remove(chosen: list[Entry], enough_bytes: float = float("inf")) -> list[Entry]:
    """Remove entries in order until enough is freed, but none in use. Returns those removed."""
    removed: list[Entry] = []
    if not cache_folder().is_dir():
        return removed
    with _tidying() as busy_since:
        for entry in chosen:
            if enough_bytes > 0 and _removed(entry, busy_since):
                removed.append(entry)
                enough_bytes -= entry.size_bytes
        if busy_since is None:
            _remove_leftovers()
    return removed


def trim(limit_bytes: int) -> list[Entry]:
    """Remove the longest unused runs and results, until the rest fit the limit."""
    excess = excess_bytes(limit_bytes)
    return remove(entries(_GROWING), excess) if excess > 0 else []


def excess_bytes(limit_bytes: int) -> int:
    return sum(entry.size_bytes for entry in entries(_GROWING)) - limit_bytes


def size_limit() -> int:
    return size_in_bytes(
        os.environ.get("EPIBOOK_CACHE_LIMIT") or USUAL_LIMIT, "EPIBOOK_CACHE_LIMIT"
    )


def size_in_bytes(text: str, name: str) -> int:
    if match := re.fullmatch(r"(\d{1,15}(?:\.\d+)?) ?([kmgt]?)b?", text.strip().lower()):
        return round(float(match[1]) * _UNITS[match[2]])
    raise InputError(f"{name} cannot be {text!r}. Give a size, such as 500MB or 2GB.")


@contextmanager
def _tidying() -> Iterator[float | None]:
    """Keep runs from starting, and clear up after killed ones. Gives when the oldest run began."""
    with locked(cache_folder() / "locks" / "tidying.lock"):
        began = []
        for scratch in (cache_folder() / "runs").glob("partial-????????"):
            with suppress(FileNotFoundError):  # it has just finished
                if not _if_free(_lock_of(scratch), _delete, scratch):
                    began.append(_lock_of(scratch).stat().st_mtime)
                else:
                    _delete(_lock_of(scratch))
        yield min(began, default=None)


def _removed(entry: Entry, busy_since: float | None) -> bool:
    path = entry.path
    if entry.kind in ("sources", "numba", "failures"):
        if busy_since is None or entry.kind == "failures":
            _delete(path)
    elif entry.kind == "results":  # read whole under its lock, so never in use after it
        _if_free(path.with_suffix(".lock"), _delete, path)
    else:
        _if_free(path.with_suffix(".lock"), lambda run: _remove_run(run, busy_since), path)
    return not path.exists()


def _remove_run(folder: Path, busy_since: float | None) -> None:
    with suppress(OSError):  # gone already, or open in another program on Windows
        if busy_since is None or folder.stat().st_mtime < busy_since:
            # Renamed first, so that an interruption leaves no half of a run.
            move(folder, aside := folder.with_name(f"partial-{short_id()}"))
            _delete(aside)


def _remove_leftovers() -> None:
    """The locks, marks and half-written files of entries that are gone."""
    being_written = False
    for kind, suffix in (("runs", ""), ("results", ".zip")):
        for lock in (cache_folder() / kind).glob("*.lock"):
            entry = lock.with_suffix(suffix)
            if not re.fullmatch(KINDS[kind][1], entry.name):
                continue
            if not _if_free(lock, lambda _: None, lock):  # a notebook is computing it
                being_written = True
            elif not entry.exists():
                _delete(lock.with_suffix(PUBLIC_MARK))
                _delete(lock)
    for partial in [] if being_written else list(cache_folder().glob("results/.*.partial")):
        _delete(partial)


def _if_free(lock: Path, act: Callable[[Path], None], path: Path) -> bool:
    with locked(lock, give_up=lambda: True) as free:
        if free:
            act(path)
    return free


def _lock_of(scratch: Path) -> Path:
    return cache_folder() / "locks" / f"{scratch.name}.lock"


def _delete(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        path.unlink()
