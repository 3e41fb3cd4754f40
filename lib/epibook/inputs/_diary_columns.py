"""The columns of a contact survey: ages, settings, yes and no, and days of the week."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from .._calendar import WEEKDAYS
from .._text import counted, key, listed, quoted, simplify
from ..contacts._survey import SETTINGS
from ..demography._age_labels import band_from_date, find_age_band
from ._age_groups import settle_bands
from ._categories import ELSEWHERE, find_setting, find_truth, is_missing
from ._dates import read_dates
from ._grid import tidy
from ._table import Column, Table


def _age_columns(*prefixes: str) -> list[Column]:
    """The columns of an exact age, the two ends of a range, and a band."""
    endings = {
        "age": "age exact, age, age years",
        "age_est_min": "age est min, age min, age lower, age from, min age",
        "age_est_max": "age est max, age max, age upper, age to, max age",
        "age_group": "age group, age band, age range, age cat",
    }
    forms = [form for who in prefixes for form in (who + "{}", "{} of" + who, "{}" + who)]
    forms += [f"{prefixes[1]}'s {{}}", "{}"]
    return [
        Column(
            ",".join(form.format(ending) for form in forms for ending in text.split(",")),
            f"{prefixes[0]}_{name}",
        )
        for name, text in endings.items()
    ]


ID = Column(
    "part_id, participant id, respondent id, person id, participant, respondent, rec id, record id,"
    "submission id, parent key, pid, id, key"
)
PARTICIPANT_AGES = _age_columns("part", "participant", "respondent")
CONTACT_AGES = _age_columns("cnt", "contact")
DAY = Column("day, sday part id, study day, diary day, survey day, sday id, diary date, date")
WAVE = Column("wave, round, survey round, survey wave")
FLAGS = [
    (setting, Column(f"{place}, cnt {place}, contact {place}, at {place}, location {place}"))
    for setting, places in {
        "home": ["home"],
        "work": ["work", "workplace"],
        "school": ["school"],
        "other": ELSEWHERE,
    }.items()
    for place in places
]
LOCATION = Column("location, setting, place, cnt location, contact location, cnt setting, where")
_PHYSICAL = Column("physical, phys contact, physical contact, cnt physical, touch contact, touch")
_MEMBER = Column("household_member, hh member, cnt household, cnt hh member, hh membership")
_WEEKDAY = Column("weekday, dayofweek, day of the week, dow")
_DIARY_DATE = Column("date, diary date, survey date, interview date")
_AGE_NOT_KNOWN = r"-(1|7|8|9+|77|88|98)(\.0+)?|(777|888|99[789]|9999)(\.0+)?"
_WORDS = {"physical": True, "nonphysical": False, "conversational": False}
_WORDS |= {"member": True, "nonmember": False}


def read_ages(table: Table, columns: Sequence[Column]) -> pd.DataFrame:
    """Columns `age`, `age_min` and `age_max`, from those of an age and the ends of a range."""
    exact, lowest, highest = (table.find(column) for column in columns[:3])
    group = table.find(columns[3])
    if not (exact or lowest or group):
        raise table.lacks(columns[0].name)
    of_contacts = any(key(column).startswith("c") for column in (lowest, group) if column)
    if exact and key(exact).startswith("age") and of_contacts:
        raise table.error(
            f"{quoted(exact)} may be the participant's age or the contact's. "
            "Rename it part_age or cnt_age_exact."
        )
    ages = pd.DataFrame(np.nan, table.cells.index, ["age", "age_min", "age_max"])
    if lowest:
        ages["age_min"] = _spans(table, lowest)[0]
    if highest:
        ages["age_max"] = _spans(table, highest)[1]
    if (backwards := ages["age_min"] > ages["age_max"]).any():
        ages.loc[backwards, ["age_min", "age_max"]] = ages.loc[backwards].iloc[:, [2, 1]].to_numpy()
        table.repairs.append(f"Swapped the ends of {counted(backwards.sum(), 'age range')}.")
    for column in filter(None, (group, exact)):
        low, high = _spans(table, column, exact=column == exact)
        if column == group and low.notna().any() and not (low != high)[low.notna()].any():
            if not (exact or lowest):
                raise table.error(f"{quoted(column)} holds codes. Write the bands, as in 5-9.")
            continue
        ranged = low.notna() & (low != high) & (ages["age_min"].isna() | (column == exact))
        ages["age"] = low.where(low == high, ages["age"])
        ages["age_min"], ages["age_max"] = (
            low.where(ranged, ages["age_min"]),
            high.where(ranged, ages["age_max"]),
        )
    return ages


def _spans(table: Table, column: str, *, exact: bool = False) -> tuple[pd.Series, pd.Series]:
    """The youngest and oldest age that each cell allows."""
    codes, distinct = pd.factorize(_with_units(table, column) if exact else table.cells[column])
    texts = [tidy(text) for text in distinct.tolist()]
    if re.search(r"\bmonths?\b", simplify(table.said_of(column))):
        texts = [f"{text} months" if text[-1:].isdigit() else text for text in texts]
    coded = np.array([re.fullmatch(_AGE_NOT_KNOWN, text) is not None for text in texts])
    if exact:  # far more people of 99 than of 90 to 98 are people of unknown age
        rows = dict(zip(texts, np.bincount(codes), strict=True))
        nineties = sum(rows.get(str(age), 0) for age in range(90, 99))
        coded |= (np.array(texts) == "99") & (rows.get("99", 0) > 2 + 2 * nineties)
    bands = {
        text: None if code else find_age_band(text) for text, code in zip(texts, coded, strict=True)
    }
    bad = np.array([bands[text] is None and not is_missing(text) for text in texts]) & ~coded
    table.refuse(
        pd.Series(bad[codes], table.cells.index),
        column,
        "is not an age. Write it as 7, 5-9 or 80+, or leave it blank.",
    )
    if coded.any():
        table.repairs.append(
            f"Read {listed(distinct[coded])} in {quoted(column)} as an unknown age: "
            f"{counted(coded[codes].sum(), 'row')}."
        )
    ranges = [text for text, band in bands.items() if band and band.oldest != band.youngest]
    if len([text for text in ranges if band_from_date(simplify(text))]) > 5:
        raise table.error(f"{quoted(column)} holds dates. Give ages in years.")
    bands |= settle_bands(table, ranges, open_end=True)
    ends = np.array([bands[text] or (None, None) for text in texts], dtype=float)[codes]
    return pd.Series(ends[:, 0], table.cells.index), pd.Series(ends[:, 1], table.cells.index)


def _with_units(table: Table, column: str) -> pd.Series:
    """Ages with the unit that a second column gives, or with infants' months from one."""
    ages, stem = table.cells[column], re.sub(r"(in)?years$|exact$", "", key(column))
    for other in table.cells:
        cells = table.cells[other]
        if key(other) in (f"{stem}unit", f"{stem}units"):
            table.roles[other] = "age unit"
            table.refuse(cells.str.fullmatch(r"\d+"), other, "is a code. Write years or months.")
            ages = ages.mask(ages.str.fullmatch(r"\d+") & (cells != ""), ages + " " + cells)
        elif key(other) in (f"{stem}months", f"{stem}inmonths") and other != column:
            table.roles[other] = "age in months"
            ages = ages.mask(ages.isin(["", "NA"]) & cells.str.fullmatch(r"\d+"), cells + " months")
    return ages


def read_truths(table: Table, column: str) -> pd.Series:
    """A column of yes and no, with NA for a missing value."""
    used = {tidy(text).removesuffix(".0") for text in table.cells[column].unique().tolist()}
    # socialcontactdata.org codes physical contact as 1 and any other as 2.
    two_is_no = key(column) == "physcontact" and "0" not in used

    def read(text: str) -> bool | None:
        if two_is_no and text.removesuffix(".0") == "2":
            return False
        return _WORDS.get(key(text), find_truth(text))

    bad = table.each(column, lambda text: read(text) is None and not is_missing(text), bool)
    table.refuse(bad, column, "is neither yes nor no. Write 1 or yes, and 0 or no.")
    return table.each(column, read, "boolean")


def read_settings(table: Table) -> pd.DataFrame:
    """A flag for each setting. A contact with none is one of "other"."""
    flags = pd.DataFrame(False, table.cells.index, list(SETTINGS))
    ticked = [(setting, column) for setting, wanted in FLAGS if (column := table.find(wanted))]
    for setting, column in ticked:
        flags[setting] |= read_truths(table, column).fillna(False).astype(bool)
    if not flags.any(axis=None) and (location := table.find(LOCATION)):
        flags = _from_location(table, location)
    nowhere = ~flags.any(axis=1)
    if nowhere.any():
        table.repairs.append(
            f"Counted {counted(nowhere.sum(), 'contact')} with no setting as other."
        )
    return flags.assign(other=flags["other"] | nowhere)


def _is_place(word: str) -> bool:
    return word in ELSEWHERE or find_setting(word) is not None


def _from_location(table: Table, column: str) -> pd.DataFrame:
    def settings(text: str) -> set[str]:
        places = [] if is_missing(text) else re.split(r"[;,|+&/]| and ", text)
        words = text.split()  # survey software joins the choices with spaces, in lower case
        if text.islower() and words[0] != "other" and all(map(_is_place, words)):
            places = words
        places = [place for place in places if not is_missing(place)]
        return {find_setting(place) or "other" for place in places}

    table.refuse(
        table.cells[column].str.fullmatch(r"[\d.]+"),
        column,
        "is a code. Write home, work, school or other.",
    )
    found = {text: settings(tidy(text)) for text in table.cells[column].unique().tolist()}
    if others := sorted(text for text in found if "other" in found[text] and key(text) != "other"):
        table.understood.append(f"Counted the places {listed(others, 12)} as other.")
    named = {setting: [text for text in found if setting in found[text]] for setting in SETTINGS}
    return pd.DataFrame({s: table.cells[column].isin(texts) for s, texts in named.items()})


def read_contact_traits(table: Table) -> dict[str, pd.Series]:
    """Whether each contact was physical, and of the household, where the table says."""
    found = {wanted.name: table.find(wanted) for wanted in (_PHYSICAL, _MEMBER)}
    traits = {name: read_truths(table, column) for name, column in found.items() if column}
    return {name: truths for name, truths in traits.items() if truths.notna().any()}


def read_weekdays(table: Table, date_order: str | None) -> pd.Series | None:
    """The day of the week of each diary, with 0 for Monday."""
    column = table.find(_WEEKDAY)
    if column is not None:
        # Only this heading has agreed numbers: 0 is Sunday, as at socialcontactdata.org.
        numbered = key(column) == "dayofweek" and not (table.cells[column] == "7").any()
        days = WEEKDAYS | ({str(n): (n - 1) % 7 for n in range(7)} if numbered else {})
        weekdays = table.each(column, lambda t: days.get(key(t.removesuffix(".0")), np.nan), float)
        unread = weekdays.isna() & ~table.each(column, is_missing, bool)
        if not unread.any():
            return weekdays
        table.repairs.append(
            f"Did not use {quoted(column)}: the meaning of "
            f"{quoted(table.cells[column][unread].iloc[0])} is not clear. Write the days' names."
        )
    if (column := table.find(_DIARY_DATE)) is not None:
        return read_dates(table, column, date_order).dt.day_of_week.astype(float)
    return None
