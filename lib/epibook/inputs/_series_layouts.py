"""Series of deaths: long, wide, or as Johns Hopkins and the WHO publish them."""

import re

import pandas as pd

from .._text import key, listed, quoted, words_of
from ._categories import is_total
from ._dates import (
    DATE,
    find_date,
    find_date_column,
    is_written_date,
    read_date_headings,
    read_dates,
)
from ._death_headings import ANY_COUNT, DEATH_WORD, OTHER_MEASURE, kind_of_counts, names_deaths
from ._grid import Source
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
    place_column,
    read_names,
)
from ._records import (
    to_records,
)
from ._table import Column, Table, is_unnamed, load_table

UNNAMED_REGION = "All"

_INDICATOR = Column("indicator, variable, measure, metric, type, outcome, status, case type")
_NOT_REGIONS = Column(
    "yyyymmdd, source, notes, note, remarks, comment, id, no, day, week, month, year, epiweek,"
    "week number, day number, weekday"
)


def read_series_records(
    path: Source,
    options: ReadOptions,
    date_order: str | None,
    counts: str | None,
    country: str | None,
) -> tuple[Table, pd.DataFrame, str | None]:
    """Records with a region and a date, and what the headings say of the counts.

    They say "daily", "cumulative", "total", only "deaths", or nothing.
    """
    expected: list[Recognise] = [DATE, REGION, COUNTRY, ANY_COUNT, names_deaths, is_written_date]
    table = load_table(path, options, expected, "death")
    region = _region_column(table, country)
    _keep_deaths(table)
    if table.find(DATE) or sum(find_date(column) is not None for column in table.cells) < 2:
        records, said = _dates_in_rows(table, find_date_column(table), region, date_order, counts)
    else:
        records, said = _dates_in_columns(table, region, date_order)
    return table, records, said


def _region_column(table: Table, country: str | None) -> str | None:
    """The column of regions. Countries serve if there are no smaller ones."""
    nation, region = country_column(table), place_column(table, REGION)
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


def _keep_deaths(table: Table) -> None:
    """In a table that stacks cases, tests and deaths in one column, keep the deaths."""
    for column in filter(_INDICATOR, table.cells):
        kinds = {kind: words_of(kind) for kind in table.cells[column].unique()}
        deaths = [kind for kind, words in kinds.items() if re.search(DEATH_WORD, words)]
        others = any(re.search(OTHER_MEASURE, words) for words in kinds.values())
        if any(map(names_deaths, table.cells)) or not (deaths or others):
            continue
        if len(deaths) != 1:
            raise table.error(
                f"{quoted(column)} holds {listed(kinds)}. Keep the rows of one series of deaths."
            )
        table.drop(table.cells[column] != deaths[0], f"rows other than {quoted(deaths[0])}")
        table.title += f" {deaths[0]}"


def _deaths_column(table: Table, counts: str | None) -> tuple[str, str] | None:
    """The one column of deaths, and what it says of them. A running total keeps its revisions."""
    free = [column for column in table.cells if column not in table.roles]
    columns = list(filter(names_deaths, free)) or list(filter(ANY_COUNT, free))
    kinds = {}
    for column in columns:
        said = table.said_of(column) + (f" {table.title}" if ANY_COUNT(column) else "")
        kinds[column] = kind_of_counts(said) or ("total" if "total" in key(said) else "deaths")
    order = ["cumulative", "total", "daily", "deaths"]
    if counts == "daily" or (counts is None and "daily" not in kinds.values()):
        order = ["daily", "deaths", "cumulative", "total"]
    for kind in order:
        found = [column for column in columns if kinds[column] == kind]
        found = [column for column in found if key(column) == "deaths"] or found
        found = [column for column in found if "%" not in table.said_of(column)] or found
        if any(not table.cells[column].equals(table.cells[found[0]]) for column in found):
            raise table.error(f"{listed(found)} could each be the deaths. Keep only one.")
        if found:
            table.roles[found[0]] = "deaths"
            if len(columns) > 1:
                unused = listed(column for column in columns if column != found[0])
                table.understood.append(f"Used {quoted(found[0])}, not {unused}.")
            return found[0], kind
    return None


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
    deaths = _deaths_column(table, counts)
    if deaths and not (region is None and _sums_the_rest(table, deaths[0])):
        column, said = deaths
        _refuse_windows(table, [column])
        labels = {"date": dates, "region": _regions_by_row(table, region)}
        return to_records(read_numbers(table, [column], counts=True), labels), said
    if region and table.cells[region].nunique() > 1:
        raise table.lacks("deaths")
    names = _regions_by_column(table)
    _refuse_windows(table, list(names))
    records = to_records(read_numbers(table, list(names), counts=True), {"date": dates})
    said_of_all = " ".join([table.title, *map(table.said_of, names)])
    return records.assign(region=records["column"].map(names)), kind_of_counts(said_of_all)


def _sums_the_rest(table: Table, column: str) -> bool:
    """Whether "total deaths" is the sum across a column for each region, not a running total."""
    parts = [c for c in table.cells if c not in table.roles and not _NOT_REGIONS(c)]
    if not is_total(column) or any(re.search(OTHER_MEASURE, words_of(c)) for c in parts):
        return False
    numbers = table.cells[[column, *parts]].apply(pd.to_numeric, errors="coerce")
    if numbers[parts].any().sum() < 2 or (numbers[parts].sum(axis=1) != numbers[column]).any():
        return False
    table.repairs.append(f"Left out totals: under {quoted(column)}.")
    return True


def _refuse_windows(table: Table, columns: list[str]) -> None:
    """Sums over the last week, given every day, would count each death seven times."""
    for column in columns:
        if re.search(r"\b(7|14|seven)[ -]?d(ays?)?\b|rolling|moving", words_of(column)):
            raise table.error(f"{quoted(column)} holds a moving sum or mean. Give plain counts.")


def _regions_by_column(table: Table) -> dict[str, str]:
    free = [c for c in table.cells if not (c in table.roles or _NOT_REGIONS(c) or is_unnamed(c))]
    columns = [column for column in free if has_numbers(table, column)]
    measure = r"(?i)[\W_]*((new|daily|cum\w*?)[\W_]*)?deaths[\W_]*"
    if of_deaths := [column for column in columns if re.search(measure, column)]:
        columns = of_deaths
    elif not columns or any(re.search(OTHER_MEASURE, words_of(c)) for c in columns):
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
    return records, "cumulative" if johns_hopkins else kind_of_counts(table.title)
