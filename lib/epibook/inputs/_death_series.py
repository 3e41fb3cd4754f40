"""Deaths by date and region, as reports that each cover a known run of days."""

import datetime as dt
import re

import numpy as np
import pandas as pd

from .._errors import InputError
from .._text import counted, key, listed, quoted, spelt
from . import _limits
from ._categories import is_total
from ._grid import Source
from ._loaded import DEFAULT_OPTIONS, Loaded, ReadOptions
from ._places import (
    is_unknown_place,
)
from ._records import (
    drop_records,
    refuse_records,
    without_hidden_total,
    without_repeats,
)
from ._reports import looks_cumulative, to_reports
from ._series_layouts import read_series_records
from ._table import Table


def read_death_series(
    path: Source,
    *,
    options: ReadOptions = DEFAULT_OPTIONS,
    date_order: str | None = None,
    counts: str | None = None,
    unreported: str = "missing",
    country: str | None = None,
    until: dt.date | None = None,
) -> Loaded[pd.DataFrame]:
    """Read deaths by date and region.

    The file may be long (``date, region`` and ``deaths`` or ``cumulative_deaths``), have a column
    for each region, or have a column for each date. The spacing of reports is read from their
    dates. Where a running total falls, the deaths withdrawn are taken off the reports just
    before, which keeps the final total.

    Parameters
    ----------
    path, options
        The file or DataFrame, and what to assume where it does not show it.
    date_order
        "day-first" or "month-first", for dates such as 01/02/2020.
    counts
        "daily" (new deaths in each report) or "cumulative", where the file does not show which.
    unreported
        What a day with no count means: "missing" (unknown), "zero", or "carried" into the next
        report. A running total always carries.
    country
        The country to keep, in a file with several.
    until
        Ignore rows dated after this day, so that no later correction alters an earlier report.

    Returns
    -------
    Loaded
        A row for each report: ``deaths`` in ``region`` over the ``days`` days that end on
        ``date``. No row covers an unreported day. A file with no regions has one, "All".
    """
    if counts not in (None, "daily", "cumulative"):
        raise InputError(f"counts cannot be {quoted(counts)}: give daily or cumulative.")
    if unreported not in ("missing", "zero", "carried"):
        raise InputError(
            f"unreported cannot be {quoted(unreported)}: give missing, zero or carried."
        )
    table, records, said = read_series_records(path, options, date_order, counts, country)
    records = _checked(table, records)
    series = {str(name): own.set_index("date")["value"] for name, own in records.groupby("region")}
    cumulative = _is_cumulative(table, series, counts, said)
    if until is not None:
        series = _until(table, series, pd.Timestamp(until))
    parts = [
        to_reports(table, name, own, cumulative=cumulative, unreported=unreported).assign(
            region=name
        )
        for name, own in series.items()
    ]
    reports = pd.concat(parts, ignore_index=True)[["date", "region", "deaths", "days"]]
    date = next((column for column, role in table.roles.items() if role == "date"), None)
    if date and not cumulative:
        reports["date"] = _period_ends(table, date, reports)
    _describe(table, reports, cumulative)
    return table.loaded(reports)


def _checked(table: Table, records: pd.DataFrame) -> pd.DataFrame:
    """Whole counts for real regions, one to a date, in order."""
    names = records["region"].unique()
    for test, what in ((is_total, "totals"), (is_unknown_place, "deaths of unknown region")):
        unwanted = [name for name in names if test(name)]
        if len(unwanted) < records["region"].nunique():
            records = drop_records(table, records, records["region"].isin(unwanted), what)
    fractions = records[records["value"].notna() & (records["value"] % 1 != 0)]
    refuse_records(table, fractions, "is not a whole number. Give counts, not rates or averages.")
    refuse_records(table, records[records["value"].abs() > 1e9], "is too large. Correct it.")
    coded = records["value"].abs().isin([99, 999, 9999, 99999])
    usual = records["value"].mask(coded).groupby(records["region"]).transform("max")
    refuse_records(
        table,
        records[coded & ((records["value"] < 0) | (records["value"] > np.maximum(99, 10 * usual)))],
        "looks like a code for no report. Leave the cell blank.",
    )
    records = without_repeats(table, records, ["region", "date"])
    records = without_hidden_total(table, records, "region", ["date"])
    silent = records.groupby("region")["value"].transform("count") == 0
    records = drop_records(table, records, silent, "regions with no count at all")
    first, last = records["date"].min(), records["date"].max()
    if (last - first).days > _limits.SERIES_DAYS:
        raise table.error(
            f"its dates run from {spelt(first)} to {spelt(last)}, past the limit of "
            f"{_limits.SERIES_DAYS:,} days. Look for a mistyped year."
        )
    return records.sort_values("date")


def _until(table: Table, series: dict[str, pd.Series], last: pd.Timestamp) -> dict[str, pd.Series]:
    known = {name: own[:last] for name, own in series.items() if own[:last].count()}
    if not known:
        raise table.error(f"it has no count by {spelt(last)}. Choose a later day.")
    return known


def _is_cumulative(
    table: Table, series: dict[str, pd.Series], counts: str | None, said: str | None
) -> bool:
    known = [own.dropna().to_numpy() for own in series.values()]
    rises, falls, surely = looks_cumulative(known)
    if counts is not None:
        if said in ("daily", "cumulative") and said != counts:
            raise table.error(f"it says that its counts are {said}. Leave counts unset.")
        said = counts
    if said in ("cumulative", "total") and falls >= max(5, 0.3 * rises):
        remedy = "Set" if said == "total" or counts else "Head the column 'deaths', and set"
        raise table.error(
            f"its running totals fall {falls:,} times, as daily counts would. {remedy} the "
            "parameter counts to daily."
        )
    if said in ("daily", "cumulative", "total"):
        return said != "daily"
    if surely:
        table.repairs.append(
            f"Took the counts as running totals, since they rise {rises:,} times and fall "
            f"{counted(falls, 'time')}. The parameter counts sets this."
        )
        return True
    rising = rises >= 2 and falls <= 0.25 * rises
    if rising or any(looks_cumulative([own])[2] for own in known):
        raise table.error(
            "its counts hardly ever fall, so they may be running totals rather than each "
            "report's new deaths. Set the parameter counts to cumulative or daily."
        )
    return False


def _period_ends(table: Table, date: str, reports: pd.DataFrame) -> pd.Series:
    """The last day of each report, where the file gives its first."""
    if (reports["date"].dt.day == 1).all() and (reports["days"] >= 28).all():
        reports["days"] = reports["date"].dt.days_in_month.astype(int)
    elif not re.search(r"start|commenc|begin|weekof", key(date)):
        return reports["date"]
    elif reports["days"].nunique() > 1:
        raise table.error(f"{quoted(date)} starts periods of uneven length. Give their last days.")
    table.understood.append("Each date is the first day of its period.")
    return reports["date"] + pd.to_timedelta(reports["days"] - 1, unit="D")


def _describe(table: Table, reports: pd.DataFrame, cumulative: bool) -> None:
    totals = reports.groupby("region")["deaths"].sum()
    table.understood.append(
        f"{counted(totals.sum(), 'death')} in {listed(totals.index)}, from "
        f"{spelt(reports['date'].min())} to {spelt(reports['date'].max())}, given as "
        f"{'running totals' if cumulative else 'new deaths in each report'}."
    )
    if (longer := reports["days"][reports["days"] > 1]).size:
        table.understood.append(
            f"{counted(longer.size, 'report')} of {len(reports):,} cover more than a day (up to "
            f"{longer.max()}): each is the sum of the days that end on its date."
        )
    of_deaths = "death" in " ".join([table.file, *table.cells]).lower()
    if re.search(r"confirmed|cases|recovered", table.file.lower()) and not of_deaths:
        table.repairs.append("Took the counts as deaths, though the file's name suggests cases.")
    if (totals == 0).any():
        table.understood.append(f"There are no deaths in {listed(totals.index[totals == 0])}.")
