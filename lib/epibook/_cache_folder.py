"""Where the user's cache is."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """The user's cache, which ``EPIBOOK_CACHE`` moves."""
    chosen = os.environ.get("EPIBOOK_CACHE")
    return (
        Path(chosen).expanduser().resolve() if chosen else platformdirs.user_cache_path("epibook")
    )
