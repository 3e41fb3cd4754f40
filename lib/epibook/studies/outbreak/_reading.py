"""Checking the country before any long work."""

from typing import Any

from ..._errors import InputError
from ...inputs import Loaded, country_name, resolve_country
from ...sources import published
from ._parameters import Parameters


def read_inputs(p: Parameters) -> dict[str, Loaded[Any]]:
    code, covered = resolve_country(p.country), published("contact-matrices", "countries")
    if code not in set(covered["iso3"]):
        raise InputError(
            f"Parameter country: {country_name(code)} is not among the {len(covered)} that "
            "have contact matrices. Choose a similar country, and set population."
        )
    return {}
