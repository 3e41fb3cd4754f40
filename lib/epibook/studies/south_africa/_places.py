"""The two countries of the reports, and what each report assumed."""

import datetime as dt
from dataclasses import dataclass, field

from ..._errors import InputError, suggestion

CHAPTER = "south-africa"

PROVINCES = {
    "EC": "Eastern Cape",
    "FS": "Free State",
    "GP": "Gauteng",
    "KZN": "KwaZulu-Natal",
    "LP": "Limpopo",
    "MP": "Mpumalanga",
    "NC": "Northern Cape",
    "NW": "North West",
    "WC": "Western Cape",
}
LABELS = PROVINCES | {"OTH": "Other provinces"}


@dataclass(frozen=True)
class Place:
    name: str
    reports: tuple[dt.date, dt.date]
    end_date: dt.date
    lockdown_date: dt.date
    start_deaths: int
    indexes: int
    onset_to_death_days: float
    groups: dict[str, list[str]] = field(default_factory=dict)


_PLACES = {
    "south-africa": Place(
        "South Africa",
        reports=(dt.date(2020, 3, 27), dt.date(2022, 7, 25)),
        end_date=dt.date(2020, 5, 29),
        lockdown_date=dt.date(2020, 3, 27),
        start_deaths=5,
        indexes=2,
        onset_to_death_days=17.8,
        groups={"OTH": ["FS", "LP", "MP", "NC", "NW"]},
    ),
    "italy": Place(
        "Italy",
        reports=(dt.date(2020, 2, 24), dt.date(2020, 5, 1)),
        end_date=dt.date(2020, 5, 1),
        lockdown_date=dt.date(2020, 3, 10),
        start_deaths=10,
        indexes=3,
        onset_to_death_days=18.8,
    ),
}


def known_place(place: str) -> Place:
    if place not in _PLACES:
        hint = suggestion(place, _PLACES) or f" Choose from {', '.join(_PLACES)}."
        raise InputError(f"There are no pinned data for {place!r}.{hint}")
    return _PLACES[place]
