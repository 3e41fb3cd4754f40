"""Reading R's data files."""

import warnings
from pathlib import Path
from typing import Any


def read_r(path: Path) -> Any:
    """The object of an .rds file, or the dictionary of objects of an .rda or .RData file."""
    import rdata

    read = rdata.read_rds if path.suffix.lower() == ".rds" else rdata.read_rda
    with warnings.catch_warnings():
        # rdata warns of each R class and undeclared encoding, and reads them all the same.
        warnings.simplefilter("ignore")
        return read(path)
