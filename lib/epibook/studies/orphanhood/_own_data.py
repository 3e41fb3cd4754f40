"""Checking a user's deaths and fertility, and stating what is assumed of them."""

from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from ..._errors import InputError
from ...inputs import Loaded, ReadOptions, read_deaths_by_age, read_fertility
from ._children import (
    CHILD_AGES,
    FERTILE_AGES,
    ChildrenPerAdult,
    age_limits,
    children_per_adult,
)
from ._inputs import shift_ages
from ._places import place_name, resolve_place, study_countries


def checked_deaths(deaths: Any, country: str | None) -> tuple[pd.DataFrame, list[str]]:
    loaded = _read(read_deaths_by_age, deaths, "deaths", country)
    return loaded.value, list(loaded.repairs)


def checked_fertility(fertility: Any, country: str | None) -> tuple[pd.DataFrame, list[str]]:
    loaded = _read(read_fertility, fertility, "fertility", country)
    return loaded.value, list(loaded.repairs)


def whole_country(country: str | None) -> str | None:
    """The code by which a file of several countries would know this place."""
    return None if country is None else resolve_place(country)[:3]


def own_children(
    fertility: pd.DataFrame,
    deaths: pd.DataFrame,
    *,
    year: int | None = None,
    child_survival: float = 1.0,
    father_age_gap: int | None = None,
) -> tuple[ChildrenPerAdult, list[str]]:
    """`children_per_adult` for a user's own tables, with a sentence for each assumption.

    A sex that has deaths needs rates. Men without any can take women's, `father_age_gap` years
    later in life, as the study does for Iran with five years.
    """
    notes = []
    if father_age_gap is not None and "male" not in set(fertility["sex"]):
        men = shift_ages(fertility, father_age_gap).assign(sex="male")
        fertility = pd.concat([fertility, men], ignore_index=True)
        notes.append(f"Men are given women's fertility, {father_age_gap} years later in life.")
    for sex in set(deaths.loc[deaths["deaths"] > 0, "sex"]) - set(fertility["sex"]):
        remedy = ", or set father_age_gap (5, say) to use women's at older ages" * (sex == "male")
        raise InputError(f"There are {sex} deaths, but no {sex} fertility rates. Add them{remedy}.")
    notes += _about_years(fertility, year) + _about_ages(fertility)
    notes.append(
        "Every child who was born is taken to be alive."
        if child_survival == 1
        else f"{child_survival:.1%} of the children who were born are taken to be alive."
    )
    return children_per_adult(fertility, year=year, survival=child_survival), notes


def no_fertility_by_age(country: str | None) -> InputError:
    names = ", ".join(sorted(map(place_name, study_countries().index)))
    if country is None:
        problem = "Deaths by age and sex need fertility to go with them."
    else:
        name = place_name(resolve_place(country), article=True)
        problem = f"The study has no fertility by age for {name}."
    return InputError(
        f"{problem} Give your own rates (in the chapter, fertility_file), or set country to one "
        f"of: {names}. For any other country, a bare total of deaths (in the chapter, "
        "total_deaths) gets the curve's estimate."
    )


def _read(reader: Any, source: Any, name: str, country: str | None) -> Loaded[pd.DataFrame]:
    """A table goes through the same reader as a file, and so gets the same checks."""
    if isinstance(source, str | PathLike):
        return reader(Path(source), country=whole_country(country))
    if not isinstance(source, pd.DataFrame):
        raise InputError(f"{name} must be a DataFrame or a file; got {type(source).__name__}.")
    with TemporaryDirectory() as folder:
        path = Path(folder) / f"{name}.csv"
        source.to_csv(path, index=any(source.index.names))
        return reader(path, options=ReadOptions(decimal="."), country=whole_country(country))


def _about_years(fertility: pd.DataFrame, year: int | None) -> list[str]:
    if "year" not in fertility:
        return ["The same fertility rates are used for each of the last 18 years."]
    last = int(fertility["year"].max()) if year is None else year
    first = last - CHILD_AGES[-1]
    notes = [f"Children are counted in {last}, so they were born from {first} to {last}."]
    years = fertility.groupby("sex")["year"].agg(set)
    if any(set(range(first, last + 1)) - known for known in years):
        notes.append("A year without rates takes the latest before it, or else the first.")
    return notes


def _about_ages(fertility: pd.DataFrame) -> list[str]:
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
        notes.append("As in the study, men's rate in an open age band holds for the rest of life.")
    return notes
