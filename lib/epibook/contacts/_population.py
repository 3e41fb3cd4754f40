"""Projecting a country's matrices onto another population."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd

from .._errors import InputError
from ..demography import AgeBands, regroup_counts
from ._factors import population_factors
from ._grid import END_AGE, LIMITS, shares

Population: TypeAlias = pd.Series | pd.DataFrame | Mapping[str, float]

POPULATION_BANDS = AgeBands([*LIMITS, END_AGE])
_YEARS = np.arange(150)


def project_to_population(
    rates: np.ndarray,
    age_shares: pd.Series,
    onto: Population,
    *,
    at_school: np.ndarray,
    split: bool,
) -> tuple[np.ndarray, pd.Series]:
    """A country's `rates` (setting x band x band) for another population, and that population.

    `age_shares` are the country's, `at_school` is from `school_ages`, and `split` is as in
    `align_population`.
    """
    new, _ = align_population(onto, POPULATION_BANDS, like=age_shares, split=split)
    factors = population_factors(shares(new.to_numpy()), age_shares.to_numpy(), at_school)
    return rates * factors, new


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
        raise InputError("The population must count somebody, and no band can be below 0.")
    needed = bands.end or (END_AGE if bands.limits[-1] == END_AGE else bands.limits[-1] + 1)
    if own.limits[0] > bands.limits[0] or own.edges[-1] < needed:
        raise InputError(
            f"The population covers the ages {own}, but the matrix needs {bands}. Add the missing "
            "bands, with 0 if nobody is in them, or write the last as an open band, such as 65+."
        )
    cuts = np.setdiff1d(bands.edges, [*own.edges, np.inf])
    cut = np.unique(own.index_of(cuts))
    divided = [own.labels[band] for band in cut if band >= 0]
    closed = [label for label in divided if not label.endswith("+")]
    if closed and not split:
        raise InputError(
            f"The population's bands {', '.join(closed)} cut across the matrix's ({bands}). Give "
            "bands that nest in those, or divide them: in the chapter set split_bands to true, "
            "and in Python pass the population's own bands as age_limits."
        )
    if (cuts[own.index_of(cuts) >= 0] > END_AGE).any():
        raise InputError(
            f"The matrix has the bands {bands}, but the population's are {own}, and nothing says "
            f"how to divide people above {END_AGE}. Give a population with the matrix's bands."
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
