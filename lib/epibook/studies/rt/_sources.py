"""The pinned sources: the European forecast hub's daily counts."""

from functools import cache
from pathlib import Path

import pandas as pd

from ...sources import source_path

HUB = "european-modelling-hubs/covid19-forecast-hub-europe_archive"
# For each Monday of forecasts, the commit that holds the counts as they were then known.
MONDAYS = {
    "2021-03-15": "a2217d04",
    "2021-04-19": "3b100c22",
    "2021-05-24": "d9fef407",
    "2021-06-28": "f56e6c3f",
    "2021-08-02": "266b288e",
    "2021-09-06": "3816a6b5",
    "2021-10-11": "9faa2731",
    "2021-12-06": "1b048deb",
}
COUNTRIES = (
    *("AT", "BE", "BG", "CH", "CY", "CZ", "DE", "DK", "EE", "ES", "FI"),
    *("FR", "GB", "GR", "HR", "HU", "IE", "IS", "IT", "LI", "LT", "LU"),
    *("LV", "MT", "NL", "NO", "PL", "PT", "RO", "SE", "SI", "SK"),
)
_FINAL = "4839f557"


def hub_counts(known_on: str | None = None) -> pd.DataFrame:
    """Daily ``date, region, name, cases, deaths`` of 32 countries, from Johns Hopkins University.

    They are as known on one of the `MONDAYS` or, by default, on 10 January 2022.
    """
    commit = MONDAYS[known_on] if known_on else _FINAL
    cases, deaths = (
        _read(source_path(HUB, f"data-truth/JHU/truth_JHU-Incident {name}.csv", commit=commit))
        for name in ("Cases", "Deaths")
    )
    table = pd.concat({"cases": cases, "deaths": deaths}, axis=1).sort_index()
    return table.rename_axis(["region", "name", "date"]).reset_index()


def twelve_weeks(counts: pd.DataFrame, monday: str) -> pd.DataFrame:
    """The rows that a forecast made on this Monday is fitted to, which end on Saturday."""
    return counts[(pd.Timestamp(monday) - counts["date"]).dt.days.between(2, 85)]


@cache
def _read(path: Path) -> pd.Series:
    table = pd.read_csv(path, parse_dates=["date"])
    return table.set_index(["location", "location_name", "date"])["value"]
