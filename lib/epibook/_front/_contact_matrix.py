"""A country's contact matrix, in one call."""

from os import PathLike

import pandas as pd

from ..contacts._matrix import ContactMatrix
from ..contacts._population import Population
from ..inputs import read_population
from ..studies.contact_matrices import _lookup
from ..studies.contact_matrices._estimates import Estimates


def contact_matrix(
    country: str,
    setting: str = "all",
    *,
    age_limits: _lookup.Limits | None = None,
    reciprocal: bool = False,
    population: Population | str | PathLike[str] | None = None,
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
        The youngest age of each group, or labels such as ``["0-19", "20-64", "65+"]``. By default,
        the study's five-year age groups, which end at 79. With limits the last group is open, and
        people of 80 and over share the contacts of those aged 75-79; to leave them out, give labels
        that end at 79. The total contacts of the people covered are conserved. A limit inside a
        five-year group assumes that the group is even over its years.
    reciprocal
        Balance the totals that two age groups report with each other.
    population
        People by age label, or a DataFrame or file with the columns `age, population` (the result's
        `notes` say what was repaired), to project onto in place of the country's population of
        2010. The country still supplies the kinds of household and the rates of work and enrolment.
        Age groups wider than five years must nest in `age_limits`, and are taken to hold their ages
        in the country's proportions.
    draws, seed
        The number of draws to carry, from the posterior of the rates and the choice of household
        weights. They do not cover the error of applying European rates elsewhere.
    as_published
        Follow the authors, apparent errors included, or use the corrected method. By default the
        authors are followed, unless you give a `population`.
    estimates
        A fit of your own, from `project`, in place of the stored one.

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
    repairs: tuple[str, ...] = ()
    if isinstance(population, str | PathLike | pd.DataFrame):
        loaded = read_population(population, country=country)
        population, repairs = loaded.value, loaded.repairs
    matrix = _lookup.contact_matrix(
        country,
        setting,
        age_limits=age_limits,
        reciprocal=reciprocal,
        population=population,
        draws=draws,
        seed=seed,
        as_published=as_published,
        estimates=estimates,
    )
    return ContactMatrix(matrix.rates, matrix.bands, matrix.population, notes=repairs)
