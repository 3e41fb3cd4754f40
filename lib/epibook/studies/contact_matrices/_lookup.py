"""A country's contact matrix, in one call."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..._errors import InputError, suggestion
from ...contacts import ContactMatrix
from ...contacts._grid import BANDS, END_AGE, LIMITS, OTHER, POPULATION_LABELS
from ...contacts._population import (
    POPULATION_BANDS,
    Population,
    bands_of,
    people_by_age,
    project_to_population,
)
from ...contacts._settings import SettingMatrices
from ...contacts._survey import SETTINGS
from ...demography import AgeBands
from ._estimates import Estimates, load_estimates

Limits: TypeAlias = Iterable[int] | Iterable[str] | AgeBands

_MOST_DRAWS = 20_000
_CLOSED, _OPEN = AgeBands(LIMITS, END_AGE), AgeBands(LIMITS)


def contact_matrix(
    country: str,
    setting: str = "all",
    *,
    age_limits: Limits | None = None,
    reciprocal: bool = False,
    population: Population | None = None,
    draws: int = 0,
    seed: int = 0,
    as_published: bool | None = None,
    estimates: Estimates | None = None,
) -> ContactMatrix:
    """The matrix of the study's method, for 2010. `epibook.contact_matrix` has the options."""
    name = str(setting).strip().lower()
    if name not in (*SETTINGS, "all"):
        raise InputError(
            f"There is no setting {setting!r}. Choose {', '.join(SETTINGS)} or all."
            + suggestion(name, SETTINGS)
        )
    if as_published not in (None, True, False):
        raise InputError(f"as_published must be True or False; got {as_published!r}.")
    if estimates is None:
        follow = population is None if as_published is None else as_published
        estimates = load_estimates(as_published=follow)
    elif as_published not in (None, estimates.as_published):
        raise InputError(
            f"as_published is {as_published}, but for these estimates it is not. Leave it out."
        )
    bands = requested_bands(age_limits)
    own = None if population is None else people_by_age(population)
    nested = own is not None and set(bands.edges) <= set(bands_of(own).edges)
    rates, people = _rates_and_people(estimates, country, own, draws, seed, split=nested)
    rates = rates.sum(axis=-3) if name == "all" else rates[..., SETTINGS.index(name), :, :]
    matrix = _regrouped_matrix(rates, people, bands)
    if own is not None and nested and bands_of(own).end == bands.end:
        matrix = matrix.with_population(own)  # exactly theirs, even at a limit such as 18
    return matrix.reciprocal() if reciprocal else matrix


def contact_matrices(country: str, **options: Any) -> dict[str, ContactMatrix]:
    """A country's matrices by setting. It takes the options of `contact_matrix`.

    Their draws belong together, so the four can be scaled and added.

    Examples
    --------
    >>> list(contact_matrices("Peru", age_limits=[0, 15]))
    ['home', 'work', 'school', 'other']
    """
    return {setting: contact_matrix(country, setting, **options) for setting in SETTINGS}


def setting_matrices(
    country: str, *, estimates: Estimates, draws: int = 0, **options: Any
) -> SettingMatrices:
    """`contact_matrices` as a result, with intervals from any `draws`, and what was assumed.

    Examples
    --------
    >>> setting_matrices("Kenya", estimates=load_estimates()).warnings
    ('Kenya lacks an input. In its place we use: labour force of 2020, from the ILO.',)
    """
    matrices = contact_matrices(country, estimates=estimates, **options)
    about, bands = estimates.countries.iloc[estimates.position(country)], matrices["home"].bands
    cuts = ", ".join(str(age) for age in bands.limits if age not in POPULATION_BANDS.limits)
    assumed = {
        f"{about.country} lacks an input. In its place we use: {about.fallback}.": about.fallback,
        "Only the ages are yours. The kinds of household and the rates of work and school "
        f"enrolment are those of {about.country}: choose the country most like your "
        "population.": options.get("population") is not None,
        f"The study has five-year age groups. To cut them at {cuts}, we assume that people and "
        "their contacts are even within each.": cuts,
        "The study ends at age 79. People of 80 and over are taken to share the contacts of "
        "those aged 75-79.": bands.end is None,
    }
    drawn = draws and contact_matrices(country, estimates=estimates, draws=draws, **options)
    return SettingMatrices(matrices, drawn or None, tuple(filter(assumed.get, assumed)))


def divide_by_setting(matrix: ContactMatrix, country: str) -> dict[str, ContactMatrix]:
    """Divide each cell of a matrix of all contacts between the settings, as a country's is.

    That lets a survey with no settings go through `apply_scenario`. The shares are those of the
    corrected method, and a cell that is empty in the country counts as "other".

    Examples
    --------
    >>> survey = ContactMatrix([[8, 3], [1, 4]], [0, 20], [100, 300])
    >>> sum(divide_by_setting(survey, "Peru").values()).rates.round(6).tolist()
    [[8.0, 3.0], [1.0, 4.0]]
    """
    bands = AgeBands(sorted({0, *np.minimum(matrix.bands.limits, END_AGE)}))
    national = contact_matrices(country, age_limits=bands, as_published=False)
    cells = np.ix_(*[bands.index_of(matrix.bands.limits)] * 2)
    by_setting = np.array([each.rates[cells] for each in national.values()])
    by_setting[OTHER] += by_setting.sum(axis=0) == 0
    return {
        setting: ContactMatrix(matrix.rates * share, matrix.bands, matrix.population)
        for setting, share in zip(SETTINGS, by_setting / by_setting.sum(axis=0), strict=True)
    }


def country_population(country: str, *, estimates: Estimates | None = None) -> pd.Series:
    """People aged 0-4 to 75-79, and 80+, in 2010 (UN World Population Prospects 2015).

    Andorra's and Monaco's are the US Census Bureau's for 2020.

    Examples
    --------
    >>> round(country_population("Japan").sum() / 1e6)
    127
    """
    estimates = estimates or load_estimates()
    position = estimates.position(country)
    people = estimates.age_shares[position] * estimates.countries["population"].iloc[position]
    return pd.Series(people, index=pd.Index(POPULATION_LABELS, name="age"), name="population")


def matrix_table(
    estimates: Estimates,
    *,
    age_limits: Sequence[int] | None = None,
    total: bool = False,
    draws: int = 200,
    seed: int = 0,
) -> pd.DataFrame:
    """Every country's matrices as one tidy table, with 95% credible intervals.

    The columns are `iso3, setting, participant_age, contact_age, contacts, lower, upper`.
    With `total`, the setting "all" holds the sum of the four.
    """
    cells, bands = [], requested_bands(age_limits)
    for code, matrices in zip(estimates.countries.index, estimates.matrices, strict=True):
        stack = np.concatenate([matrices[None], estimates.draws(code, draws, seed=seed)])
        if total:
            stack = np.concatenate([stack, stack.sum(axis=1, keepdims=True)], axis=1)
        people = country_population(code, estimates=estimates)
        regrouped = _regrouped_matrix(stack.reshape(-1, BANDS, BANDS), people, bands)
        rates = regrouped.rates.reshape(len(stack), -1)
        # Sorted first, along contiguous rows, the quantiles take a fraction of the time.
        bounds = np.quantile(np.sort(rates[1:].T.copy()), [0.025, 0.975], axis=1)
        cells.append(np.vstack([rates[0], bounds]).T)
    labels = bands.labels
    index = pd.MultiIndex.from_product(
        [estimates.countries.index, [*SETTINGS, *["all"] * total], labels, labels],
        names=["iso3", "setting", "participant_age", "contact_age"],
    )
    return pd.DataFrame(np.vstack(cells), index, ["contacts", "lower", "upper"]).reset_index()


def requested_bands(age_limits: Limits | None) -> AgeBands:
    """The study's bands by default. Plain limits leave the last band open."""
    if age_limits is None or isinstance(age_limits, AgeBands):
        bands = _CLOSED if age_limits is None else age_limits
    elif isinstance(age_limits, str) or not isinstance(age_limits, Iterable):
        raise InputError(f"age_limits must be a list, such as [0, 20, 65]; got {age_limits!r}.")
    else:
        given: list[Any] = list(age_limits)
        labelled = any(isinstance(item, str) for item in given)
        bands = AgeBands.from_labels(given) if labelled else AgeBands(given)
    if (oldest := bands.end or bands.limits[-1]) > END_AGE:
        raise InputError(
            f"age_limits reach {oldest}, but the study tells no ages apart above "
            f"{END_AGE}. End them at {END_AGE} or below."
        )
    return bands


def _regrouped_matrix(rates: np.ndarray, people: pd.Series, bands: AgeBands) -> ContactMatrix:
    matrix = ContactMatrix(rates, _OPEN if bands.end is None else _CLOSED, people)
    return matrix if bands == matrix.bands else matrix.regroup(bands, people, split=True)


def _rates_and_people(
    estimates: Estimates,
    country: str,
    population: Population | None,
    draws: int,
    seed: int,
    *,
    split: bool,
) -> tuple[np.ndarray, pd.Series]:
    if not (isinstance(draws, int | np.integer) and 0 <= draws <= _MOST_DRAWS):
        raise InputError(f"draws must be a whole number from 0 to {_MOST_DRAWS:,}; got {draws!r}.")
    if not (isinstance(seed, int | np.integer) and seed >= 0):
        raise InputError(f"seed must be a whole number, 0 or more; got {seed!r}.")
    position = estimates.position(country)
    rates = estimates.draws(country, draws, seed=seed) if draws else estimates.matrices[position]
    people = country_population(country, estimates=estimates)
    if population is None:
        return rates, people
    age_shares = pd.Series(estimates.age_shares[position], people.index)
    return project_to_population(
        rates, age_shares, population, at_school=estimates.school_ages[position], split=split
    )
