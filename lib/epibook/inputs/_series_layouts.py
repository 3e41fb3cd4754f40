"""Series of deaths: long, wide, or as Johns Hopkins and the WHO publish them."""

import re

import pandas as pd

from ._categories import is_total
from ._dates import DATE, find_date, read_date_headings, read_dates
from ._headings import Recognise
from ._loaded import ReadOptions
from ._numbers import has_numbers, read_numbers
from ._places import (
    COUNTRY,
    REGION,
    check_place_count,
    country_column,
    fill_down,
    keep_country,
    read_names,
)
from ._records import (
    to_records,
)
from ._table import Column, File, Table, is_unnamed, load_table
from ._text import key, listed, simplify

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


def read_series_records(
    path: File,
    options: ReadOptions,
    date_order: str | None,
    counts: str | None,
    country: str | None,
) -> tuple[Table, pd.DataFrame, str | None]:
    """Records with a region and a date, and what the headings say of the counts.

    They say "daily", "cumulative", only "deaths", or nothing.
    """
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
    return table, records, said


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
    table.drop(table.each(date, is_total, bool), "totals")
    if region and (table.cells[date] == "").any():
        table.drop((table.cells[date] == "") & table.each(region, is_total, bool), "totals")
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
    measure = r"(?i)[\W_]*((new|daily|cum\w*?)[\W_]*)?deaths[\W_]*"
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
