"""The papers' printed figures, and our own stored results."""

from pathlib import Path

import numpy as np
import pandas as pd

from .._errors import InputError
from ._checksums import file_checksum, inputs_read
from ._places import data_path


def published(chapter: str, name: str) -> pd.DataFrame:
    """A table of figures printed in a chapter's paper."""
    return read_csv(data_path("published", chapter, f"{name}.csv"))


def shipped_table(chapter: str, name: str) -> pd.DataFrame:
    """A table that this library computed from the real sources, and ships for use offline."""
    return read_csv(_estimate(chapter, f"{name}.csv"))


def shipped_arrays(chapter: str, name: str) -> dict[str, np.ndarray]:
    """Arrays that this library computed from the real sources, and ships for use offline."""
    return read_arrays(_estimate(chapter, f"{name}.npz"))


def read_csv(path: Path) -> pd.DataFrame:
    # Only a blank is missing: "NA" is Namibia.
    return pd.read_csv(path, keep_default_na=False, na_values=[""])


def read_arrays(path: Path) -> dict[str, np.ndarray]:
    with np.load(path, allow_pickle=False) as arrays:
        return dict(arrays)


def _estimate(chapter: str, file: str) -> Path:
    path = data_path("estimates", chapter, file)
    if not path.is_file():
        raise InputError(
            f"The shipped estimate {chapter}/{file} is missing. Reinstall epibook, or in a "
            f"checkout run `epibook estimates {chapter}`."
        )
    inputs_read[f"estimates/{chapter}/{file}"] = file_checksum(path)
    return path
