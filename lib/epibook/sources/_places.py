"""Where the book's files and the user's cache are."""

import os
from pathlib import Path

from .._cache_folder import cache_folder as cache_folder

PACKAGE = Path(__file__).resolve().parents[1]
INSTALLED = (PACKAGE / "_home").is_dir()
# A wheel carries the chapters and data inside the package; a checkout has them at its top.
HOME = PACKAGE / "_home" if INSTALLED else PACKAGE.parents[1]


def data_path(*parts: str) -> Path:
    """A file or folder that ships with the book, such as ``data_path("examples")``."""
    return HOME.joinpath("data", *parts)


def numba_cache_setting() -> dict[str, str]:
    """The variable that keeps compiled code in the user's cache, and out of the package."""
    return {"NUMBA_CACHE_DIR": os.environ.get("NUMBA_CACHE_DIR") or str(cache_folder() / "numba")}
