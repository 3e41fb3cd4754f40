"""Checking a user's deaths and fertility, and stating what is assumed of them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from ..._errors import InputError
from ...inputs import Loaded, ReadOptions
from ._children import (
    CHILD_AGES,
    FERTILE_AGES,
    ChildrenPerAdult,
    age_limits,
    children_per_adult,
)
from ._inputs import shift_ages
from ._places import place_name, resolve_place, study_countries

TableOrFile = pd.DataFrame | pd.Series | Mapping[str, Any] | Loaded | str | PathLike[str]


def read_own(
    reader: Callable[..., Loaded[pd.DataFrame]],
    source: object,
    name: str,
    options: ReadOptions,
    country: str | None,
) -> Loaded[pd.DataFrame]:
    """A table goes through the same reader as a file, and so gets the same checks."""
    country = whole_country(country)
    if isinstance(source, str | PathLike):
        return reader(Path(source), options=options, country=country)
    if isinstance(source, Loaded):
        loaded = read_own(reader, source.value, name, options, country)
        return replace(loaded, repairs=tuple(dict.fromkeys(source.repairs + loaded.repairs)))
    with TemporaryDirectory() as folder:
        path = Path(folder) / f"{name}.csv"
        _flat_table(source, name).to_csv(path, index=False)
        try:
            return reader(path, options=ReadOptions(decimal="."), country=country)
        except InputError as error:
            problem = str(error).replace(path.name, f"The table of {name} (headings in row 1)", 1)
            raise InputError(problem) from None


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
    if father_age_gap is not None and father_age_gap not in range(21):
        raise InputError(f"father_age_gap must be from 0 to 20 years; got {father_age_gap!r}.")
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


def _flat_table(source: object, name: str) -> pd.DataFrame:
    """One row of headings, and any labels of the index as columns."""
    if isinstance(source, pd.Series):
        source = source.to_frame(source.name or name)
    elif isinstance(source, Mapping):
        try:
            source = pd.DataFrame(dict(source))
        except ValueError as error:
            raise InputError(f"{name} cannot be made into a table: {error}.") from None
    if not isinstance(source, pd.DataFrame):
        raise InputError(f"{name} must be a DataFrame or a file; got {type(source).__name__}.")
    headings = [" ".join(map(str, h)) if isinstance(h, tuple) else h for h in source.columns]
    only_numbered = not any(source.index.names) and source.index.dtype.kind in "iu"
    table = source.set_axis(headings, axis=1)
    repeated = set(source.index.names) <= set(headings)
    return table.reset_index(drop=only_numbered or repeated, allow_duplicates=True)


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
