"""A country's contact matrix, in one call."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..._errors import InputError, suggestion
from ...contacts import ContactMatrix
from ...demography import AgeBands
from ._estimates import Estimates, load_estimates
from ._layout import BANDS, END_AGE, LIMITS, OTHER, POPULATION_LABELS, SETTINGS, shares
from ._population import Population, align_population, bands_of, people_by_age
from ._recipe import population_factors

Limits: TypeAlias = Iterable[int] | Iterable[str] | AgeBands

_MOST_DRAWS = 20_000
_CLOSED, _OPEN = AgeBands(LIMITS, END_AGE), AgeBands(LIMITS)
POPULATION_BANDS = AgeBands([*LIMITS, END_AGE])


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
    """Mean daily contacts in any of 152 countries, by the method of Prem, Cook and Jit (2017).

    Rows are the age of the person and columns the age of those met. The matrix carries its
    population, so it goes into the epidemic models as it is. It needs no network.

    Parameters
    ----------
    country
        A name, an alias or an ISO code.
    setting
        "home", "work", "school", "other", or "all" for their sum.
    age_limits
        The youngest age of each band, or labels such as ``["0-19", "20-64", "65+"]``. By default,
        the study's five-year bands, which end at 79. With limits the last band is open, and
        people of 80 and over share the contacts of those aged 75-79; to leave them out, give
        labels that end at 79. The total contacts of the people covered are conserved. A limit
        inside a five-year band assumes that the band is even over its years.
    reciprocal
        Balance the totals that two bands report with each other.
    population
        People by age label, or a table with the columns `age, population`, to project onto in
        place of the country's population of 2010. The country still supplies the kinds of
        household and the rates of work and enrolment. Bands wider than five years must nest in
        `age_limits`, and are taken to hold their ages in the country's proportions.
    draws, seed
        The number of draws to carry, from the posterior of the rates and the choice of household
        weights. They do not cover the error of applying European rates elsewhere.
    as_published
        Follow the authors, apparent slips included, or use the corrected method. By default the
        authors are followed, unless you give a `population`.
    estimates
        A fit of your own, from `project`, in place of the shipped one.

    Examples
    --------
    >>> kenya = contact_matrix("Kenya", age_limits=[0, 20, 65])
    >>> kenya.bands.labels
    ['0-19', '20-64', '65+']
    >>> round(contact_matrix("DE", "home").mean_contacts())
    2
    >>> list(contact_matrix("Viet Nam", draws=200).to_tidy())
    ['participant_age', 'contact_age', 'contacts', 'lower', 'upper']
    """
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
            f"as_published is {as_published}, but these are {estimates}. Leave it out."
        )
    bands = asked_bands(age_limits)
    own = None if population is None else people_by_age(population)
    nested = own is not None and set(bands.edges) <= set(bands_of(own).edges)
    rates, people = _rates_and_people(estimates, country, own, draws, seed, split=nested)
    rates = rates.sum(axis=-3) if name == "all" else rates[..., SETTINGS.index(name), :, :]
    matrix = _on_bands(rates, people, bands)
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
    cells, bands = [], asked_bands(age_limits)
    for code, matrices in zip(estimates.countries.index, estimates.matrices, strict=True):
        stack = np.concatenate([matrices[None], estimates.draws(code, draws, seed=seed)])
        if total:
            stack = np.concatenate([stack, stack.sum(axis=1, keepdims=True)], axis=1)
        people = country_population(code, estimates=estimates)
        regrouped = _on_bands(stack.reshape(-1, BANDS, BANDS), people, bands)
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


def asked_bands(age_limits: Limits | None) -> AgeBands:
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


def _on_bands(rates: np.ndarray, people: pd.Series, bands: AgeBands) -> ContactMatrix:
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
    own, _ = align_population(population, POPULATION_BANDS, like=people, split=split)
    factors = population_factors(
        shares(own.to_numpy()), estimates.age_shares[position], estimates.school_ages[position]
    )
    return rates * factors, own
