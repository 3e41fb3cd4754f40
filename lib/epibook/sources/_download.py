"""Fetching pinned sources into the cache, verified."""

import os
import shutil
import threading
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import quote

from .._errors import InputError, suggestion
from ._checksums import file_checksum, inputs_read
from ._places import cache_folder
from ._registry import Source, registry

_UPSTREAM = "https://raw.githubusercontent.com"
_TIMEOUT_SECONDS = (4, 10)  # to connect, and of silence once connected
_PARALLEL_DOWNLOADS = 8


class SourceUnavailable(InputError):
    """A pinned source is neither in the cache nor at its address."""


def source_path(repository: str, path: str) -> Path:
    """The verified local copy of a pinned file, downloaded on first use.

    ``EPIBOOK_SOURCES``, a folder or base URL laid out as ``<owner>/<repo>/<commit>/<path>``,
    replaces the download address. When it is set, nothing else is contacted.
    """
    for source in registry():
        if (source.repository, source.path) == (repository, path):
            local = fetch(source)
            inputs_read[source.name] = source.sha256
            return local
    name = f"{repository}/{path}"
    hint = suggestion(name, (source.name for source in registry()))
    raise InputError(f"{name} is not pinned in data/sources.csv.{hint}")


def fetch_sources(
    groups: Iterable[str] | None = None, *, progress: Callable[[int, int], None] | None = None
) -> list[Path]:
    """Fetch every source of the named groups (default: all), telling `progress` (done, total).

    Raises `SourceUnavailable` as soon as one cannot be had, and `InputError` on a wrong checksum.
    """
    chosen = None if groups is None else set(groups)
    wanted = [s for s in registry() if chosen is None or chosen & set(s.groups.split())]
    given_up = threading.Event()

    def attempt(source: Source) -> Path | InputError | None:
        # Without a network every file would wait out its own time limit.
        if given_up.is_set() and _is_url(_address()):
            return None
        try:
            return fetch(source)
        except InputError as error:
            given_up.set()
            return error

    outcomes = []
    with ThreadPoolExecutor(_PARALLEL_DOWNLOADS) as pool:
        for outcome in pool.map(attempt, wanted):
            outcomes.append(outcome)
            if progress:
                progress(len(outcomes), len(wanted))
    if errors := [outcome for outcome in outcomes if isinstance(outcome, InputError)]:
        # A wrong checksum comes first: it must never pass for a reason to use practice data.
        raise min(errors, key=lambda error: isinstance(error, SourceUnavailable))
    return [outcome for outcome in outcomes if isinstance(outcome, Path)]


def fetch(source: Source) -> Path:
    target = cache_folder() / "sources" / source.location
    if target.is_file() and file_checksum(target) == source.sha256:
        return target
    target.unlink(missing_ok=True)
    address = _address()
    if _is_url(address):
        origin = f"{address.rstrip('/')}/{quote(source.location)}"
    else:
        origin = str(Path(address).expanduser() / source.location)
        if not Path(origin).is_file():
            raise _unavailable(source, address, "no such file")

    with warnings.catch_warnings():
        # In a notebook pooch's progress bars, which we do not use, ask for widgets.
        warnings.filterwarnings("ignore", "IProgress not found")
        import pooch

    pooch.get_logger().setLevel("WARNING")
    download = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS) if _is_url(address) else _copy
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        # pooch verifies a temporary file and then renames it, so builds can share a cache.
        pooch.retrieve(
            origin, f"sha256:{source.sha256}", target.name, target.parent, None, download
        )
    except OSError as error:
        status = getattr(getattr(error, "response", None), "status_code", None)
        reason = f"HTTP {status}" if status else "the connection failed or was cut"
        raise _unavailable(source, address, reason) from error
    except ValueError as error:
        raise InputError(
            f"The source {source.name} at {address} does not have its pinned checksum "
            f"(SHA-256 {source.sha256}), so it was not kept. "
            "Replace that copy, or point EPIBOOK_SOURCES at another."
        ) from error
    return target


def _address() -> str:
    return os.environ.get("EPIBOOK_SOURCES") or _UPSTREAM


def _is_url(address: str) -> bool:
    return address.lower().startswith(("http://", "https://"))


def _copy(origin: str, destination: str, _pooch: object) -> None:
    shutil.copyfile(origin, destination)


def _unavailable(source: Source, address: str, reason: str) -> SourceUnavailable:
    return SourceUnavailable(
        f"The source {source.name} could not be had from {address} ({reason}). Connect to the "
        "internet, set EPIBOOK_SOURCES to a copy of the sources, or use --data practice."
    )
