"""Checking the country before any long work."""

from typing import Any

from ..._errors import InputError
from ...inputs import Loaded
from ...sources import data_path
from ...sources._shipped import read_arrays
from ._parameters import Parameters
from ._plan import chosen_place


def read_inputs(p: Parameters) -> dict[str, Loaded[Any]]:
    # Only the list of countries is read, which no result depends on.
    covered = read_arrays(data_path("estimates", "orphanhood", "national.npz"))["iso3"]
    if (place := chosen_place(p)).code not in covered:
        raise InputError(
            f"Parameter country: {place.name} is not among the {len(covered)} in the UN's tables. "
            "Choose a similar country, and set population."
        )
    return {}
