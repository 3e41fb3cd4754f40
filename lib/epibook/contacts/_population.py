"""Projecting a country's matrices onto another population."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd

from .._errors import InputError
from ..demography import AgeBands, regroup_counts
from ._grid import END_AGE, LIMITS, SCHOOL, ratio, shares

Population: TypeAlias = pd.Series | pd.DataFrame | Mapping[str, float]

POPULATION_BANDS = AgeBands([*LIMITS, END_AGE])
_YEARS = np.arange(150)
_ADULTS = slice(4, None)
_ROUNDS = 200


def redirected(rates: np.ndarray, change: np.ndarray) -> np.ndarray:
    """As many contacts in each row, where each age group is `change` times as common.

    Examples
    --------
    >>> redirected(np.array([[3.0, 3.0], [1.0, 2.0]]), np.array([2, 1])).tolist()
    [[4.0, 2.0], [1.5, 1.5]]
    """
    return shares(rates * change) * rates.sum(axis=-1, keepdims=True)


def project_to_population(rates: np.ndarray, national: np.ndarray, own: np.ndarray) -> np.ndarray:
    """A country's `rates` (setting x band x band) for other people: whom they meet changes.

    Each age keeps its daily contacts in each setting, however many of that age there are. Only
    adults at school lose theirs, where pupils are fewer.
    """
    change = ratio(shares(own), shares(national))[: rates.shape[-1]]
    moved = redirected(rates, change)
    adults = (..., SCHOOL, _ADULTS, slice(None))
    moved[adults] = np.minimum(moved[adults], rates[adults] * change.clip(max=1))
    return moved


def balanced(rates: np.ndarray, people: np.ndarray) -> np.ndarray:
    """Reciprocal rates in which each row keeps its sum, or less if it has too few to meet.

    The plain mean of what two groups report would give a handful of old people in a young camp
    hundreds of contacts each.
    """
    totals = people[:, None] * rates
    wanted = totals.sum(axis=-1)
    totals = (totals + totals.swapaxes(-1, -2)) / 2
    for _ in range(_ROUNDS):
        step = np.sqrt(ratio(wanted, totals.sum(axis=-1)))
        totals *= step[..., :, None] * step[..., None, :]
    room = ratio(wanted, totals.sum(axis=-1)).clip(max=1)
    totals *= np.minimum(room[..., :, None], room[..., None, :])
    return ratio(totals, people[:, None])


def align_population(
    population: Population, bands: AgeBands, *, like: pd.Series, split: bool = False
) -> tuple[pd.Series, list[str]]:
    """People on `bands`, and the labels of their own bands that had to be divided.

    A band is divided in the proportions of the population `like`. The open last band may always
    be, and the others only with `split`. People older than the last of `bands` are left out.
    """
    people = people_by_age(population)
    own = bands_of(people)
    counts = regroup_counts(people, own).to_numpy()
    if (counts < 0).any() or not counts.any():
        raise InputError("The population must count somebody, and no age group can be below 0.")
    needed = bands.end or (END_AGE if bands.limits[-1] == END_AGE else bands.limits[-1] + 1)
    if own.limits[0] > bands.limits[0] or own.edges[-1] < needed:
        raise InputError(
            f"The population covers the ages {own}, but the matrix needs {bands}. Add the missing "
            "groups, with 0 if nobody is in them, or write the last as an open group, such as 65+."
        )
    cuts = np.setdiff1d(bands.edges, [*own.edges, np.inf])
    cut = np.unique(own.index_of(cuts))
    divided = [own.labels[band] for band in cut if band >= 0]
    closed = [label for label in divided if not label.endswith("+")]
    if closed and not split:
        raise InputError(
            f"The population's groups {', '.join(closed)} cut across the matrix's ({bands}). Give "
            "groups that nest in those, or divide them: in the chapter set split_bands to true, "
            "and in Python pass the population's own groups as age_limits."
        )
    if (cuts[own.index_of(cuts) >= 0] > END_AGE).any():
        raise InputError(
            f"The matrix has the groups {bands}, but the population's are {own}, and nothing says "
            f"how to divide people above {END_AGE}. Give a population with the matrix's groups."
        )
    template = AgeBands.from_labels(like.index)
    band_of_year = template.index_of(_YEARS)
    by_year = like.to_numpy()[band_of_year] / np.bincount(band_of_year)[band_of_year]
    within = shares(by_year * (own.index_of(_YEARS) == np.arange(len(own))[:, None]))
    aligned = counts @ within @ (bands.index_of(_YEARS)[:, None] == np.arange(len(bands)))
    return pd.Series(aligned, pd.Index(bands.labels, name="age"), name="population"), divided


def bands_of(people: pd.Series) -> AgeBands:
    """The bands that label a population, in whatever order it has them."""
    labels = sorted(map(str, people.index), key=lambda label: AgeBands.from_labels([label]).limits)
    return AgeBands.from_labels(labels)


def people_by_age(population: Population) -> pd.Series:
    """People by age label, from any of the forms that a user may give."""
    if isinstance(population, pd.DataFrame) and {"age", "population"} <= set(population):
        return population.groupby("age", sort=False)["population"].sum(skipna=False)
    if not isinstance(population, pd.Series | Mapping) or not len(population):
        raise InputError(
            "Label the population by age, as in {'0-4': 120, '5-9': 110, ...}, or give a table "
            "with the columns age and population."
        )
    return pd.Series(population)
