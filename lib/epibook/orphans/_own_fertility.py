"""Children per adult from a user's own fertility, with what had to be assumed of it."""

import pandas as pd

from .._errors import InputError
from ._children import (
    CHILD_AGES,
    FERTILE_AGES,
    ChildrenPerAdult,
    age_limits,
    children_per_adult,
    shift_ages,
)
from ._national import with_fathers


def children_and_assumptions(
    fertility: pd.DataFrame,
    deaths: pd.DataFrame,
    *,
    year: int | None = None,
    child_survival: float = 1.0,
    father_age_gap: int | None = None,
) -> tuple[ChildrenPerAdult, list[str]]:
    """`children_per_adult` for a user's own tables, with a sentence for each assumption.

    Men without rates share women's births by the usual age gap between parents. With
    `father_age_gap` they take women's rates that many years later, as the study does for Iran.
    """
    if father_age_gap is not None and father_age_gap not in range(21):
        raise InputError(f"father_age_gap must be from 0 to 20 years; got {father_age_gap!r}.")
    notes = []
    if father_age_gap is not None and "male" not in set(fertility["sex"]):
        men = shift_ages(fertility, father_age_gap).assign(sex="male")
        fertility = pd.concat([fertility, men], ignore_index=True)
        notes.append(
            f"Men are given women's fertility, {father_age_gap} years later in life. That can miss "
            "their children by a third: leave out father_age_gap for a better estimate."
        )
    lacking = set(deaths.loc[deaths["deaths"] > 0, "sex"]) - set(fertility["sex"])
    if "female" in lacking:
        raise InputError("There are female deaths, but no female fertility rates. Add them.")
    notes += _notes_on_years(fertility, year) + _notes_on_ages(fertility)
    notes.append(
        "Every child who was born is taken to be alive."
        if child_survival == 1
        else f"{child_survival:.1%} of the children who were born are taken to be alive."
    )
    children = children_per_adult(fertility, year=year, survival=child_survival)
    if lacking:
        children = with_fathers(children)
        notes.append(
            "Men's fertility is inferred from women's, by the usual age gap between parents. The "
            "interval carries the error of that."
        )
    return children, notes


def _notes_on_years(fertility: pd.DataFrame, year: int | None) -> list[str]:
    if "year" not in fertility:
        return ["The same fertility rates are used for each of the last 18 years."]
    last = int(fertility["year"].max()) if year is None else year
    first = last - CHILD_AGES[-1]
    notes = [f"Children are counted in {last}, so they were born from {first} to {last}."]
    years = fertility.groupby("sex")["year"].agg(set)
    if any(set(range(first, last + 1)) - known for known in years):
        notes.append("A year without rates takes the latest before it, or else the first.")
    return notes


def _notes_on_ages(fertility: pd.DataFrame) -> list[str]:
    youngest, oldest = age_limits(fertility["age"])
    some = (fertility["fertility_rate"] > 0).to_numpy()
    female = (fertility["sex"] == "female").to_numpy()
    first, last = FERTILE_AGES["female"]
    notes = []
    if (some & ((youngest < first) | (female & (oldest > last)))).any():
        notes.append(
            f"As in the study, births before {first}, and to women over {last}, are left out."
        )
    if (some & ~female & fertility["age"].str.endswith("+")).any():
        notes.append("As in the study, men's rate in an open age group holds for the rest of life.")
    return notes
