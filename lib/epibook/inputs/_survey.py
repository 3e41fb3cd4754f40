"""A contact diary survey, in the layout of socialcontactdata.org or one like it."""

import re

import numpy as np
import pandas as pd

from .._errors import suggestion
from .._text import counted, key, listed, quoted
from ..contacts import Survey
from ..demography._sex_labels import find_sex, sex_initials
from . import _limits
from ._categories import is_missing, is_total
from ._diary_columns import (
    CONTACT_AGES,
    FLAGS,
    ID,
    LOCATION,
    PARTICIPANT_AGES,
    read_ages,
    read_contact_traits,
    read_settings,
    read_weekdays,
)
from ._diary_join import align_ids, of_participants, one_row_each, read_diary_days, with_days
from ._grid import Source, too_large
from ._loaded import DEFAULT_OPTIONS, Loaded, ReadOptions
from ._numbers import read_numbers
from ._places import check_place_count, fill_down, read_names
from ._table import Column, Table, is_unnamed, load_table

_CONTACT_ID = Column("cont_id, contact id, cnt id, contact number, contact no")
_SITE = Column("site, study site, part site, site name")
_SEX = Column("sex, part gender, part sex, participant sex, participant gender, gender, sexo, sexe")
_OCCUPATION = Column("occupation, part occupation, participant occupation")
_GROUP_SIZE = Column("number of contacts, n contacts, cnt count, group size, count")
_AMOUNTS = [
    Column("days, diary days, number of days, n days"),
    Column("part weight, survey weight, sampling weight, sample weight, weight, weights", "weight"),
    Column("school_contacts, contacts at school, n school contacts, school contact count"),
]


def read_survey(
    participants_file: Source,
    contacts_file: Source,
    *,
    options: ReadOptions = DEFAULT_OPTIONS,
    site_column: str | None = None,
    date_order: str | None = None,
) -> Loaded[Survey]:
    """Read a survey's participants and the contacts that they reported.

    Participants need ``part_id`` and ``part_age``. Contacts need ``part_id`` and
    ``cnt_age_exact``, or ``cnt_age_est_min`` and ``cnt_age_est_max``; their settings come from
    ``cnt_home``, ``cnt_school`` and so on, or from ``location``. A participant with no contacts
    stays, one with several rows counts once, and a contact of unknown age removes nobody.

    Parameters
    ----------
    participants_file, contacts_file, options
        The files or DataFrames, which may be the same, and what to assume where they do not
        show it.
    site_column
        The participants' column that names their site, if it is not ``site``.
    date_order
        "day-first" or "month-first", for diary dates such as 01/02/2020.

    Returns
    -------
    Loaded
        The survey, in an order that does not depend on the files' own.
    """
    site = Column(site_column.replace(",", " ")) if site_column else _SITE
    expected = [ID, *PARTICIPANT_AGES, _SEX, site]
    roster = load_table(participants_file, options, expected, "participant")
    expected = [ID, *CONTACT_AGES, LOCATION, *(flag for _, flag in FLAGS)]
    diary = load_table(contacts_file, options, expected, "contact")
    one_table = roster.cells.equals(diary.cells)
    people = _participants(roster, site, site_column, date_order)
    contacts = _contacts(diary, date_order)
    _check_own_columns(roster, diary, one_table)
    align_ids(people, contacts, roster, diary, site)
    people = one_row_each(roster, people)
    contacts = of_participants(diary, contacts, people, roster.file)
    people = with_days(diary, people, contacts)
    _describe(roster, people, "participant")
    _describe(diary, contacts, "contact")
    if silent := (~people["part_id"].isin(contacts["part_id"].unique())).sum():
        roster.understood.append(f"{counted(silent, 'participant')} with no contacts still count.")

    survey = Survey(people.sort_values("part_id"), contacts.sort_values(list(contacts.columns)))
    parts = [table.loaded(None) for table in (roster, diary)]
    return Loaded(
        survey,
        " and ".join(dict.fromkeys(part.file for part in parts)),
        tuple(f"{part.file}: {sentence}" for part in parts for sentence in part.understood),
        tuple(f"{part.file}: {sentence}" for part in parts for sentence in part.repairs),
    )


def _check_own_columns(roster: Table, diary: Table, one_table: bool) -> None:
    """A bare "id" or "age" among the contacts may not be the one that is needed."""
    ids = diary.require(ID)
    if key(ids) in ("id", "key") and len(diary.cells) >= 10 and diary.cells[ids].is_unique:
        raise diary.error(
            f"{quoted(ids)} is different in every row, so it seems to number the contacts. Head "
            "the column that names the participant 'part_id'."
        )
    if one_table:
        for column, role in diary.roles.items():
            if role.startswith("cnt_age") and column in roster.roles:
                raise diary.error(
                    f"{quoted(column)} cannot be the age of both the participant and the contact. "
                    "Head one column 'part_age' and another 'cnt_age_exact'."
                )


def _ids(table: Table) -> pd.Series:
    column = table.require(ID)
    last = table.cells[column].tail(3)
    table.drop(table.cells[column].isin(last[last.map(is_total).astype(bool)]), "totals")
    fill_down(table, column)
    ids = table.cells[column].str.replace(r'^="(.*)"$', r"\1", regex=True)
    table.refuse(ids == "", column, "names no participant. Fill it in, or remove the row.")
    return ids


def _participants(
    table: Table, site: Column, site_column: str | None, date_order: str | None
) -> pd.DataFrame:
    people = pd.DataFrame({"part_id": _ids(table)}).join(read_ages(table, PARTICIPANT_AGES))
    if column := next(filter(site, table.cells), None) if site_column else table.find(site):
        table.roles.setdefault(column, "site")
        fill_down(table, column)
        people["site"] = read_names(table, column)
        table.refuse(people["site"] == "", column, "names no site. Fill it in.")
        check_place_count(table, people["site"].unique(), "Check the parameter site_column.")
        table.understood.append(f"The sites are {listed(sorted(people['site'].unique()))}.")
    elif site_column:
        raise table.error(
            f"the parameter site_column names {quoted(site_column)}, which is not among "
            f"{listed(table.cells.columns, 12)}.{suggestion(site_column, table.cells.columns)}"
        )
    else:
        table.understood.append("There is one site. To divide it, set the parameter site_column.")
    if column := table.find(_SEX):
        initials = sex_initials(table.cells[column].unique())
        people["sex"] = table.each(column, lambda text: initials.get(text) or find_sex(text), "str")
        unread = people["sex"].isna() & ~table.each(column, is_missing, bool)
        if unread.any():
            values = listed(table.cells[column][unread].unique(), 4)
            table.repairs.append(
                f"Took the sex {values} as not known: {counted(unread.sum(), 'row')}."
            )
    if column := table.find(_OCCUPATION):
        people["occupation"] = read_names(table, column).replace("", np.nan)
    if (weekdays := read_weekdays(table, date_order)) is not None:
        people["weekday"] = weekdays
    for wanted in _AMOUNTS:
        if (column := table.find(wanted)) and not _is_body_weight(table, column):
            people[wanted.name] = _amounts(table, column, wanted.name)
    taken = {*table.roles, *people, "days", "weight", "weekday", "site"}
    return people.join(
        table.cells[[c for c in table.cells if c not in taken and not is_unnamed(c)]]
    )


def _is_body_weight(table: Table, column: str) -> bool:
    measured = any(re.match(r"height|bmi|muac", key(other)) for other in table.cells)
    if "kg" in table.said_of(column).lower() or (measured and key(column) == "weight"):
        table.understood.append(f"{quoted(column)} is taken as body weight, and is not used.")
        return True
    return False


def _amounts(table: Table, column: str, name: str) -> pd.Series:
    amounts = read_numbers(table, [column])[column]
    if name == "school_contacts":
        table.refuse(amounts < 0, column, "is negative. Leave it blank if it is not known.")
    else:
        usable = amounts >= 0 if name == "weight" else amounts > 0
        table.refuse(~usable, column, "is not a number above 0. Fill it in.")
    if name == "weight":
        table.understood.append(f"Participants are weighted by {quoted(column)}.")
    return amounts


def _contacts(table: Table, date_order: str | None) -> pd.DataFrame:
    ids = _ids(table)
    if (number := table.find(_CONTACT_ID)) is not None:
        numbered = table.cells[number] != ""
        suspects = table.cells[numbered & table.cells[number].duplicated(keep=False)]
        table.drop(suspects.duplicated().reindex(ids.index, fill_value=False), "exact repeats")
    wanted = [*CONTACT_AGES, _CONTACT_ID, LOCATION, *(flag for _, flag in FLAGS)]
    own = [column for column in table.cells if any(test(column) for test in wanted)]
    if any(re.match(r"(part|participant)age", key(column)) for column in table.cells) and own:
        # In one joined table, someone who met nobody has a row with no contact in it.
        empty = np.all([table.each(column, is_missing, bool) for column in own], axis=0)
        table.drop(pd.Series(empty, table.cells.index), "rows that hold no contact")
    ages = read_ages(table, CONTACT_AGES)
    contacts = pd.concat([ids[ages.index].rename("part_id"), ages, read_settings(table)], axis=1)
    contacts = contacts.assign(**read_contact_traits(table))
    if (days := read_diary_days(table, contacts["part_id"], date_order)) is not None:
        contacts["day"] = days
    return _ungrouped(table, contacts)


def _ungrouped(table: Table, contacts: pd.DataFrame) -> pd.DataFrame:
    """A row for each contact, where one row stood for a group."""
    if (column := table.find(_GROUP_SIZE)) is None:
        return contacts
    sizes = read_numbers(table, [column], counts=True)[column].fillna(1)
    rows = sizes.groupby(contacts["part_id"])
    if rows.size().max() > 1 and (rows.nunique() == 1).all():
        table.understood.append(
            f"{quoted(column)} is the same on all of a participant's rows, so it is taken as "
            "their total, and each row as one contact."
        )
        return contacts
    table.refuse((sizes < 0) | (sizes % 1 != 0), column, "is not a number of people. Correct it.")
    if not sizes.any():
        raise table.error(f"{quoted(column)} counts no contacts. Check that it is the right file.")
    if sizes.sum() > _limits.ROWS:
        raise too_large(table.file, _limits.ROWS, "contacts")
    table.repairs.append(f"Counted each row as many times as {quoted(column)} says.")
    return contacts.loc[contacts.index.repeat(sizes.astype(int))]


def _describe(table: Table, rows: pd.DataFrame, noun: str) -> None:
    inexact = rows["age"].isna()
    unknown = inexact & rows["age_min"].isna()
    if unknown.all():
        raise table.error(f"no {noun} has an age. Fill in the ages.")
    table.understood.append(
        f"{counted(len(rows), noun)}: {(~inexact).sum():,} with an exact age, "
        f"{(inexact & ~unknown).sum():,} with a range and {unknown.sum():,} with neither."
    )
