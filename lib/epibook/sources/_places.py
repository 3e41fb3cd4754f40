"""Where the book's files and the user's cache are."""

from pathlib import Path

from .._cache_folder import cache_folder as cache_folder

PACKAGE = Path(__file__).resolve().parents[1]
INSTALLED = (PACKAGE / "_home").is_dir()
# A wheel carries the chapters and data inside the package; a checkout has them at its top.
HOME = PACKAGE / "_home" if INSTALLED else PACKAGE.parents[1]


def data_path(*parts: str) -> Path:
    """A file or folder that ships with the book, such as ``data_path("examples")``."""
    return HOME.joinpath("data", *parts)
