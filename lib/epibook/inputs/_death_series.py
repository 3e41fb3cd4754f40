"""Deaths by date and region: long, wide, or as Johns Hopkins and the WHO publish them."""

import re

import pandas as pd

from .._errors import InputError
from . import _limits
from ._categories import is_total
from ._dates import DATE, find_date, read_date_headings, read_dates
from ._headings import Recognise
from ._loaded import DEFAULT_OPTIONS, Loaded, ReadOptions
from ._numbers import has_numbers, read_numbers
from ._places import (
    COUNTRY,
    REGION,
    check_place_count,
    country_column,
    fill_down,
    is_unknown_place,
    keep_country,
    read_names,
)
from ._records import (
    drop_records,
    refuse_records,
    to_records,
    without_hidden_total,
    without_repeats,
)
from ._reports import looks_cumulative, to_reports
from ._table import Column, File, Table, is_unnamed, load_table
from ._text import counted, key, listed, quoted, simplify, spelt

UNNAMED_REGION = "All"

_NEW = Column("new_deaths, daily deaths, deaths new, deaths daily, weekly deaths, deaths weekly")
_DEATHS = Column(
    "deaths, death, number of deaths, death count, n deaths, covid deaths, covid19 deaths,"
    "reported deaths, confirmed deaths, fatalities, died, décès, muertes, fallecidos, defunciones,"
    "óbitos, deceduti, decessi, todesfälle, count, value"
)
_CUMULATIVE = Column(
    "cumulative_deaths, deaths cumulative, cum deaths, deaths cum, cumul deaths, cumulative,"
    "total deaths, deaths total, deaths to date"
)
_NOT_REGIONS = Column(
    "yyyymmdd, source, notes, note, remarks, comment, id, no, day, week, month, year, epiweek,"
    "week number, day number, weekday"
)


def read_death_series(
    path: File,
    *,
    options: ReadOptions = DEFAULT_OPTIONS,
    date_order: str | None = None,
    counts: str | None = None,
    unreported: str = "missing",
    country: str | None = None,
) -> Loaded[pd.DataFrame]:
    """Read deaths by date and region.

    The file may be long (``date, region`` and ``deaths`` or ``cumulative_deaths``), have a column
    for each region, or have a column for each date. The spacing of reports is read from their
    dates. Where a running total falls, the deaths withdrawn are taken off the reports just
    before, which keeps the final total.

    Parameters
    ----------
    path, options
        The file, and what to assume where it does not show it.
    date_order
        "day-first" or "month-first", for dates such as 01/02/2020.
    counts
        "daily" (new deaths in each report) or "cumulative", where the file does not show which.
    unreported
        What a day with no count means: "missing" (unknown), "zero", or "carried" into the next
        report. A running total always carries.
    country
        The country to keep, in a file with several.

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
    expected: list[Recognise] = [
        DATE,
        REGION,
        COUNTRY,
        _NEW,
        _DEATHS,
        _CUMULATIVE,
        _is_date_heading,
    ]
    table = load_table(path, options, expected, "death")
    region = _region_column(table, country)
    if date := table.find(DATE) or _date_column(table):
        records, said = _dates_in_rows(table, date, region, date_order, counts)
    else:
        records, said = _dates_in_columns(table, region, date_order)
    records = _checked(table, records)
    series = {str(name): own.set_index("date")["value"] for name, own in records.groupby("region")}
    cumulative = _is_cumulative(table, series, counts, said)
    parts = [
        to_reports(table, name, own, cumulative=cumulative, unreported=unreported).assign(
            region=name
        )
        for name, own in series.items()
    ]
    reports = pd.concat(parts, ignore_index=True)[["date", "region", "deaths", "days"]]
    if date and not cumulative:
        reports["date"] = _period_ends(table, date, reports)
    _describe(table, reports, cumulative)
    return table.loaded(reports)


def _is_date_heading(heading: str) -> bool:
    return not heading.isdecimal() and find_date(heading) is not None


def _region_column(table: Table, country: str | None) -> str | None:
    """The column of regions. Countries serve if there are no smaller ones."""
    nation, region = country_column(table), table.find(REGION)
    if nation is None:
        return region
    if country is not None or (region and table.cells[region].str.len().any()):
        keep_country(table, country)
    if region is None:
        return nation
    # Johns Hopkins leaves the province blank for the mainland, or for the whole of a country.
    if key(region) == "provincestate" or not table.cells[region].str.len().any():
        names = table.cells[region]
        table.cells[region] = names.mask(names == "", table.cells[nation])
    return region


def _date_column(table: Table) -> str | None:
    """A column of dates under another heading, or None if the dates head the columns."""
    if sum(find_date(column) is not None for column in table.cells) > 1:
        return None
    for column in table.cells:
        sample = table.cells[column].head(20)
        test = find_date if key(column) in ("day", "time", "yyyymmdd") else _is_date_heading
        if column not in table.roles and sum(bool(test(t)) for t in sample) > len(sample) / 2:
            table.roles[column] = "date"
            return column
    raise table.lacks("date")


def _regions_by_row(table: Table, region: str | None) -> pd.Series:
    if region is None:
        return pd.Series(UNNAMED_REGION, table.cells.index)
    fill_down(table, region)
    names = read_names(table, region)
    table.refuse(names == "", region, "names no region. Fill it in, or write Total.")
    check_place_count(table, names, "Keep those that you need, or set the parameter country.")
    return names


def _dates_in_rows(
    table: Table, date: str, region: str | None, order: str | None, counts: str | None
) -> tuple[pd.DataFrame, str | None]:
    """Records, and what the headings say of the counts: "daily", "cumulative" or "deaths"."""
    table.drop(table.each(date, is_total, bool), "totals")
    if region and (table.cells[date] == "").any():
        table.drop((table.cells[date] == "") & table.each(region, is_total, bool), "totals")
        if (table.cells[date] == "").mean() > 0.4:  # merged cells
            fill_down(table, date)
    dates = read_dates(table, date, order)
    table.refuse(dates.isna(), date, "is not a date. Fill it in, or remove the row.")
    kinds = [(_CUMULATIVE, "cumulative"), (_NEW, "daily"), (_DEATHS, "deaths")]
    if counts == "daily" or not any(map(_NEW, table.cells)):
        kinds = kinds if counts == "cumulative" else [*kinds[1:], kinds[0]]
    for wanted, said in kinds:
        if column := table.find(wanted):
            labels = {"date": dates, "region": _regions_by_row(table, region)}
            numbers = read_numbers(table, [column], counts=True)
            return to_records(numbers, labels), _said_in(table.said_of(column)) or said
    if region and table.cells[region].nunique() > 1:
        raise table.lacks("deaths")
    names = _regions_by_column(table)
    records = to_records(read_numbers(table, list(names), counts=True), {"date": dates})
    said_of_all = " ".join([table.title, *map(table.said_of, names)])
    return records.assign(region=records["column"].map(names)), _said_in(said_of_all)


def _said_in(text: str) -> str | None:
    words = simplify(text).replace("_", " ")
    if re.search(r"\bcum(ul\w*)?\b|running total", words):
        return "cumulative"
    return "daily" if re.search(r"\b(new|daily|weekly) deaths|\((new|daily)\)", words) else None


def _regions_by_column(table: Table) -> dict[str, str]:
    free = [c for c in table.cells if not (c in table.roles or _NOT_REGIONS(c) or is_unnamed(c))]
    columns = [column for column in free if has_numbers(table, column)]
    measure = r"(?i)[\W_]*((new|daily|cum\w*?)[\W_]*)?deaths?[\W_]*"
    if of_deaths := [column for column in columns if re.search(measure, column)]:
        columns = of_deaths
    elif not columns or any(re.search(r"(?i)cases|tests|hospitali|baseline", c) for c in columns):
        raise table.lacks("deaths")
    if any(re.search(r"(?i)\brate|(\b|_)per(\b|_)|smooth|average", c) for c in of_deaths):
        raise table.lacks("deaths")
    if skipped := [column for column in free if column not in columns]:
        table.repairs.append(f"Left out columns that hold no deaths: {listed(skipped)}.")
    check_place_count(table, columns, "Keep those that you need.")
    bare = {c: re.sub(r" \[column \d+\]$", "", c) for c in columns}
    return {c: re.sub(measure, " ", name).strip() or UNNAMED_REGION for c, name in bare.items()}


def _dates_in_columns(
    table: Table, region: str | None, order: str | None
) -> tuple[pd.DataFrame, str | None]:
    columns = [column for column in table.cells if find_date(column)]
    headings = set(map(key, table.cells))
    johns_hopkins = {"provincestate", "countryregion"} <= headings
    dates = read_date_headings(table, columns, order or ("month-first" if johns_hopkins else None))
    if region is None and len(table.cells) > 1 and table.cells.columns[0] not in columns:
        region = table.cells.columns[0]
    numbers, names = read_numbers(table, columns, counts=True), _regions_by_row(table, region)
    records = to_records(numbers, {"region": names})
    records["date"] = records["column"].map(dict(zip(columns, dates, strict=True)))
    if johns_hopkins and "admin2" in headings:
        table.understood.append("Added up the counties of each state.")
        sums = {"row": "first", "column": "first", "value": "sum"}
        records = records.groupby(["region", "date"], as_index=False).agg(sums)
    return records, "cumulative" if johns_hopkins else _said_in(table.title)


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


def _is_cumulative(
    table: Table, series: dict[str, pd.Series], counts: str | None, said: str | None
) -> bool:
    known = [own.dropna().to_numpy() for own in series.values()]
    rises, falls, surely = looks_cumulative(known)
    if counts is not None:
        if said in ("daily", "cumulative") and said != counts:
            raise table.error(f"it says that its counts are {said}. Leave counts unset.")
        said = counts
    if said == "cumulative" and falls >= max(5, 0.3 * rises):
        raise table.error(
            f"its running totals fall {falls:,} times, as daily counts would. Head the column "
            "'deaths', and set the parameter counts to daily."
        )
    if said in ("daily", "cumulative"):
        return said == "cumulative"
    if surely:
        table.repairs.append(
            f"Took the counts as running totals, since they rise {rises:,} times and fall "
            f"{counted(falls, 'time')}. The parameter counts sets this."
        )
        return True
    rising = rises >= (6 if said else 2) and falls <= 0.15 * rises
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
