"""Columns of sites, regions and countries."""

from collections.abc import Iterable

import pandas as pd

from .._text import key, listed, quoted, simplify
from . import _limits
from ._categories import is_missing
from ._countries import country_name, find_country, resolve_country
from ._table import Column, Table

COUNTRY = Column(
    "country, country name, country/region, country or area, country/area name,"
    "region subregion country or area, countries and territories, country code, iso3, iso3c,"
    "iso code, iso3 code, pays, pais"
)
REGION = Column(
    "region, region name, province, province/state, state, sub region 1, district, county, area,"
    "area name, location, place, entity, site, name, geography, provincia, departamento, estado,"
    "bundesland, denominazione regione, regione, adm1 en, adm1 name"
)


def read_names(table: Table, column: str) -> pd.Series:
    """A column of names, each in its commonest spelling. Blanks stay blank."""
    names = table.each(column, str, "str")
    usual: dict[str, str] = {}
    spelling = {
        name: usual.setdefault(simplify(name).rstrip(".*†‡"), name)
        for name in names.value_counts().index
    }
    if changed := [f"{quoted(a)} as {quoted(b)}" for a, b in spelling.items() if a != b]:
        more = f" and {len(changed) - 3} more like them" if len(changed) > 3 else ""
        table.repairs.append(f"Read {', '.join(changed[:3])}{more}.")
        return names.map(spelling)
    return names


def place_column(table: Table, wanted: Column) -> str | None:
    """The column of places. One that is the same throughout, as a state, gives way to districts."""
    found = table.find(wanted)
    if found is None or table.cells[found].nunique() > 1:
        return found
    for column in table.cells:
        if wanted(column) and column not in table.roles and table.cells[column].nunique() > 1:
            table.roles[column] = table.roles.pop(found)
            return column
    return found


def fill_down(table: Table, column: str) -> None:
    """Fill a column that names each block of rows only once, as merged cells do when exported."""
    cells = table.cells[column]
    named = cells[cells != ""]  # a stray blank is a mistake; merging leaves one under every name
    if 0 < len(named) <= 0.6 * len(cells) and cells.iloc[0] and (named != named.shift()).all():
        table.cells[column] = cells.mask(cells == "").ffill()
        table.repairs.append(f"Filled the blanks in {quoted(column)} from the row above.")


def check_place_count(table: Table, places: Iterable[str], remedy: str) -> None:
    """Refuse more regions or sites than the limit."""
    if (count := len(set(places))) > _limits.PLACES:
        raise table.error(f"it has {count:,} places, past the limit of {_limits.PLACES}. {remedy}")


def is_country(names: pd.Series, country: str) -> pd.Series:
    """Which of these names or codes are that country."""
    code = resolve_country(country)
    return names.isin([name for name in names.unique() if find_country(name) == code])


def country_column(table: Table) -> str | None:
    """The column of countries, which the United Nations and others head "Location"."""
    if column := table.find(COUNTRY):
        return column
    for column in (c for c in table.cells if REGION(c) and key(c) != "site"):
        names = [name for name in table.cells[column].unique()[:300] if len(name) > 3]
        if sum(find_country(name) is not None for name in names) > max(len(names) / 2, 1):
            table.roles[column] = COUNTRY.name
            return column
    return None


def keep_country(table: Table, country: str | None) -> None:
    """Keep one country's rows, in a table that has several."""
    if (column := country_column(table)) is None:
        return
    fill_down(table, column)
    names = table.cells[column]
    several = len({find_country(name) or key(name) for name in names.unique()} - {""}) > 1
    if several:
        table.cells = table.cells[_chosen_country(table, names, country)]
    if first := table.cells[column].iloc[0]:
        asked = country is not None and find_country(first) not in (None, resolve_country(country))
        note = f"The rows are those of {quoted(first)}"
        table.understood.append(note + (f", not {country_name(str(country))}." if asked else "."))


def _chosen_country(table: Table, names: pd.Series, country: str | None) -> pd.Series:
    if country is None:
        raise table.error(
            f"it holds several countries: {listed(names.unique(), 5)}. "
            "Choose one with the parameter country."
        )
    if not (chosen := is_country(names, country)).any():
        raise table.error(
            f"it has no rows for {country_name(country)}, only for {listed(names.unique(), 5)}. "
            "Choose one of those with the parameter country."
        )
    return chosen


def is_unknown_place(name: str) -> bool:
    """Whether a name stands for no place. "NA" may be one, and so is kept."""
    return name != "" and len(key(name)) > 3 and is_missing(name)
