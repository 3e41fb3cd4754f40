"""Where the book's files and the user's cache are."""

import os
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parents[1]
INSTALLED = (PACKAGE / "_home").is_dir()
# A wheel carries the chapters and data inside the package; a checkout has them at its top.
HOME = PACKAGE / "_home" if INSTALLED else PACKAGE.parents[1]


def data_path(*parts: str) -> Path:
    """A file or folder that ships with the book, such as ``data_path("examples")``."""
    return HOME.joinpath("data", *parts)


def cache_folder() -> Path:
    """The user's cache, which ``EPIBOOK_CACHE`` moves."""
    chosen = os.environ.get("EPIBOOK_CACHE")
    return (
        Path(chosen).expanduser().resolve() if chosen else platformdirs.user_cache_path("epibook")
    )


def numba_cache_setting() -> dict[str, str]:
    """The variable that keeps compiled code in the user's cache, and out of the package."""
    return {"NUMBA_CACHE_DIR": os.environ.get("NUMBA_CACHE_DIR") or str(cache_folder() / "numba")}
