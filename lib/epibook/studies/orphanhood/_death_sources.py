"""The dates that each series of deaths covers."""

import datetime as dt
from typing import Any, Literal

from ..._errors import InputError

DeathsSource = Literal["reported", "who", "economist"]
STUDY_END = dt.date(2021, 10, 31)
SPANS = {
    "reported": (dt.date(2020, 1, 22), dt.date(2022, 5, 5)),
    "who": (dt.date(2020, 1, 1), dt.date(2021, 12, 31)),
    "economist": (dt.date(2020, 1, 1), dt.date(2022, 5, 5)),
}
SOURCE_NAMES: dict[Any, str] = {
    "reported": "reported and adjusted deaths",
    "who": "WHO's excess deaths",
    "economist": "The Economist's excess deaths",
}


def check_source(source: str) -> None:
    if source not in SPANS:
        raise InputError(f"The source of deaths cannot be {source!r}: give {', '.join(SPANS)}.")


def checked_date(source: str, date: dt.date | str) -> dt.date:
    """The day, if it lies in the source's span."""
    try:
        date = dt.datetime.fromisoformat(str(date)).date()
    except ValueError:
        raise InputError(f"{date!r} is not a date. Write it as {STUDY_END}.") from None
    first, last = SPANS[source]
    if not first <= date <= last:
        raise InputError(
            f"The date {date} is outside the span of {SOURCE_NAMES[source]}, which run from "
            f"{first} to {last}. Choose a date in that span, or another deaths_source."
        )
    return date
