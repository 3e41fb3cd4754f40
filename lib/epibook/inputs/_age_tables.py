"""Tables of one quantity by age, however they are laid out: what three layouts share."""

import re
from collections.abc import Callable

import pandas as pd

from ._ages import find_age_band
from ._categories import find_sex, is_missing, is_total
from ._headings import Recognise, heading_key
from ._loaded import ReadOptions
from ._numbers import count_scale, find_number, has_numbers, read_numbers
from ._places import (
    COUNTRY,
    REGION,
    check_place_count,
    fill_down,
    keep_country,
    read_names,
)
from ._records import refuse_records, to_records
from ._table import Column, File, Table, is_unnamed, load_table
from ._text import listed, quoted, simplify

AGE = Column(
    "age, age group, age band, age range, age class, age category, age bracket, ages, agegrp,"
    "age groups, age cat, age years, lower age limit, age of mother, mother's age, age of parent,"
    "parent age, age at death, group, band, edad, grupo de edad, idade, faixa etária, alter,"
    "altersgruppe, groupe d'âge, classe d'âge, tranche d'âge, participant age"
)
SEX = Column("sex, gender, sexe, sexo, geschlecht, sesso, parent sex, parent")
YEAR = Column("year, time, period, time period, reference year, date, année, año, ano, jahr")
SITE = Column(f"site, study site, residence, stratum, {','.join(REGION.keys)}")
_YOUNGEST = Column("age_min, min age, age from, age lower, lower age, age start")
_OLDEST = Column("age_max, max age, age to, age upper, upper age, age end")
TOTAL, UNKNOWN = "total", "unknown"
LABELS = ["site", "year", "sex", "age"]

_YEARS = r"(?<!\d)(?:19|20)\d\d(?:-(?:19|20)\d\d)?(?!\d)"
_NOT_A_COUNT = r"%|\b(per ?cent\w*|pct|share|prop\w*|ratio|lower|upper|ci|se|code|id)\b"


def read_age_table(
    path: File,
    options: ReadOptions,
    quantity: Column,
    stem: str,
    country: str | None,
    *,
    counts: bool = True,
) -> tuple[Table, pd.DataFrame]:
    """Records with a site, year, sex and age each: "" where the table does not say.

    `stem` is a pattern for headings that name the quantity among other words. Ages are still as
    they were written. Sex, age and site may be `TOTAL`; sex and age may be `UNKNOWN`.
    """
    expected: list[Recognise] = [
        AGE,
        SEX,
        YEAR,
        SITE,
        COUNTRY,
        quantity,
        _is_sex_heading,
        is_band_heading,
    ]
    table = load_table(path, options, expected, quantity.name.split("_")[0].removesuffix("s"))
    keep_country(table, country)
    age = table.find(AGE) or _age_column(table)
    found = {"age": age, "sex": table.find(SEX), "year": table.find(YEAR), "site": table.find(SITE)}
    named = {label: column for label, column in found.items() if column}
    if age and "sex" not in named and _sections_to_column(table, age):
        named["sex"] = "sex"
    columns = _value_columns(table, quantity, stem, named)

    for column in named.values():
        fill_down(table, column)
    blank = (table.cells[list(columns)] == "").all(axis=1)
    ageless = table.each(age, find_age_band).isna() if age else True
    table.drop(blank & ageless, "rows with no number")

    labels = {label: _READERS[label](table, column) for label, column in named.items()}
    numbers = read_numbers(table, list(columns), counts=counts)
    if counts:
        numbers *= [count_scale(table, column) for column in columns]
    records = to_records(numbers, labels)
    for label in LABELS:
        by_column = {c: said[label] for c, said in columns.items() if label in said}
        if label not in records:
            records[label] = [by_column.get(column, "") for column in records["column"]]
    records = records.astype(dict.fromkeys(LABELS, object))
    refuse_records(table, records[records["value"] < 0], "is negative. Correct it, or put 0.")
    check_place_count(table, records["site"], "Keep those that you need.")
    return table, records


def _is_sex_heading(heading: str) -> bool:
    return _sex_in(heading) not in (None, TOTAL)


def is_band_heading(heading: str) -> bool:
    """Whether a heading is an age band, and not merely a number."""
    return find_number(heading) is None and find_age_band(heading) is not None


def _words(heading: str) -> str:
    return simplify(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading))


def _sex_in(heading: str) -> str | None:
    words = re.findall(r"[^\W\d]+", re.sub(r"\bper ?1[\d, .]*\w*", "", _words(heading)))
    sexes = {find_sex(word) for word in words} - {None}
    if len(sexes) == 1:
        return sexes.pop()
    if sexes or {"total", "both", "all", "persons"} & set(words):
        return TOTAL
    return UNKNOWN if "unknown" in words or is_missing(heading) else None


def _age_column(table: Table) -> str | None:
    """A column of ages under another heading, or None if the ages head the columns."""
    if any(map(_YOUNGEST, table.cells)) and any(map(_OLDEST, table.cells)):
        youngest, oldest = table.require(_YOUNGEST), table.require(_OLDEST)
        ends = table.each(oldest, lambda text: "+" if is_missing(text) else f"-{text}", "str")
        table.cells[youngest] += ends
        return youngest
    if sum(find_age_band(column) is not None for column in table.cells) > 1:
        if table.cells.iloc[:, 0].map(is_band_heading).all():
            raise table.error("it has no headings. Add a first row that names the columns.")
        return None
    for column in table.cells:
        sample = table.cells[column].head(50)
        bands = [find_age_band(text) for text in sample]
        wide = sum(band is not None and band.oldest != band.youngest for band in bands)
        if column not in table.roles and wide > len(sample) / 2:
            table.roles[column] = "age"
            return column
    raise table.lacks("age")


def _sections_to_column(table: Table, age: str) -> bool:
    """Turn rows such as "Females", each heading a block of ages, into a column."""
    sexes = table.each(age, find_sex)
    if sexes.isna().all():
        return False
    table.cells["sex"], table.roles["sex"] = sexes.ffill().fillna(TOTAL).astype("str"), "sex"
    table.drop(sexes.notna(), "the headings of the blocks for each sex")
    return True


def _value_columns(
    table: Table, quantity: Column, stem: str, named: dict[str, str]
) -> dict[str, dict[str, str]]:
    """The columns of numbers, each with the labels that its heading gives."""
    free = [c for c in table.cells if c not in table.roles and not is_unnamed(c)]
    if "age" not in named:
        return {c: {"age": c} for c in free if find_age_band(c) or is_missing(c)}
    words = {column: _words(table.said_of(column)) for column in free}
    free = [c for c in free if quantity(c) or not re.search(_NOT_A_COUNT, words[c])]
    said: dict[str, dict[str, str]] = {column: {} for column in free}
    for column in free:
        if "sex" not in named and (sex := _sex_in(column)):
            said[column]["sex"] = sex
        if "year" not in named and (year := re.search(_YEARS, words[column])):
            said[column]["year"] = year[0]
    by_sex = [c for c in free if said[c].get("sex") in ("female", "male")]
    if by_sex:
        chosen = [c for c in free if "sex" in said[c] and re.search(stem, words[c])]
        if not set(chosen) & set(by_sex):
            chosen = [c for c in free if "sex" in said[c] and _is_bare(table, c)]
        if set(chosen) & set(by_sex):
            return _with_groups_as_sites(table, {c: said[c] for c in chosen}, named)
    dated = [
        c for c in free if "year" in said[c] and (re.search(stem, words[c]) or _is_bare(table, c))
    ]
    if len(dated) > 1:
        return {column: {"year": said[column]["year"]} for column in dated}
    likely = [c for c in free if re.search(stem, _words(c)) and has_numbers(table, c)] or dated
    exact = {heading_key(column).removesuffix("s") for column in likely}
    if len(likely) > 1 and quantity.keys[0].removesuffix("s") not in exact:
        raise table.error(
            f"{listed(likely)} could each be the {quantity.name}. Rename one {quantity.name!r}."
        )
    single = table.find(quantity)
    if single is not None and (single in likely or not likely):
        if unused := [column for column in likely if column != single]:
            table.understood.append(f"Used {quoted(single)}, not {listed(unused)}.")
        return {single: {}}
    if len(likely) == 1:
        table.roles.pop(single or "", None)
        table.roles[likely[0]] = quantity.name
        return {likely[0]: {k: v for k, v in said[likely[0]].items() if k == "year"}}
    numeric = [column for column in free if has_numbers(table, column)]
    measures = r"\d|death|case|rate|birth|fertil|contact|mortal|estimate|\b(low|high)\b|weight"
    are_places = numeric and not any(re.search(measures, words[column]) for column in numeric)
    if quantity.name == "population" and "site" not in named and are_places:
        return {c: {"site": TOTAL if is_total(c) else c} for c in numeric}
    raise table.lacks(quantity.name)


def _is_bare(table: Table, column: str) -> bool:
    """Whether a heading names no other quantity, as "male cases" would in a table of deaths."""
    group = _words(table.remarks.get(column, ""))
    if re.search(r"\b(cases?|pop\w*|deaths?|births?|rates?)\b", group):
        return False
    own = re.sub(r"\(.*?\)|\[.*?\]", "", _words(column).removeprefix(group))
    neutral = (
        "total both all sex sexes persons people unknown n no number count of in thousands x mid"
    )
    return all(find_sex(word) or word in neutral.split() for word in re.findall(r"[^\W\d]+", own))


def _with_groups_as_sites(
    table: Table, columns: dict[str, dict[str, str]], named: dict[str, str]
) -> dict[str, dict[str, str]]:
    """Where each sex heads several columns, the headings above them name the sites."""
    kinds = [tuple(said.values()) for said in columns.values()]
    if len(set(kinds)) == len(kinds) or "site" in named or not all(map(table.remarks.get, columns)):
        return columns
    groups = {c: TOTAL if is_total(table.remarks[c]) else table.remarks[c] for c in columns}
    return {column: said | {"site": groups[column]} for column, said in columns.items()}


def _read_ages(table: Table, column: str) -> pd.Series:
    def read(text: str) -> str | None:
        if find_age_band(text):
            return text
        return TOTAL if is_total(text) else UNKNOWN if is_missing(text) or text == "999" else None

    ages = table.each(column, read)
    table.refuse(ages.isna(), column, "is not an age. Write it as 7, 5-9 or 80+.")
    return _blanks_as_totals(table, column, ages)


def _blanks_as_totals(table: Table, column: str, labels: pd.Series) -> pd.Series:
    """Only a row that is called a total in another column may leave this one blank."""
    blank = table.cells[column] == ""
    called = table.cells[blank].map(is_total).any(axis=1).reindex(blank.index, fill_value=False)
    table.refuse(blank & ~called, column, "is not clear. Fill it in, or write total or unknown.")
    return labels.mask(blank, TOTAL)


def _read_sexes(table: Table, column: str) -> pd.Series:
    def read(text: str) -> str | None:
        if is_total(text) or simplify(text) in ("t", "b", "btsx"):
            return TOTAL
        other = simplify(text) in ("u", "x", "other", "diverse", "non-binary", "unknown sex")
        return find_sex(text) or (UNKNOWN if other or is_missing(text) else None)

    sexes = table.each(column, read)
    table.refuse(sexes.isna(), column, "is not a sex. Write female or male; codes vary.")
    return _blanks_as_totals(table, column, sexes)


def _read_years(table: Table, column: str) -> pd.Series:
    def read(text: str) -> str | None:
        year = re.search(_YEARS, simplify(text))
        return year[0] if year else TOTAL if is_total(text) or not text else None

    years = table.each(column, read)
    table.refuse(years.isna(), column, "is not a year. Write it with four digits.")
    return years


def _read_sites(table: Table, column: str) -> pd.Series:
    sites = read_names(table, column)
    return sites.mask(sites.isin([site for site in sites.unique() if is_total(site)]), TOTAL)


_READERS: dict[str, Callable[[Table, str], pd.Series]] = {
    "age": _read_ages,
    "sex": _read_sexes,
    "year": _read_years,
    "site": _read_sites,
}
