"""Regional infection fatality ratios from age structure."""

import pandas as pd

from ..._errors import InputError
from ...contacts import ContactMatrix
from ...epidemics import Pathogen, final_size


def infection_fatality_ratios(
    population: pd.DataFrame, attack_rates: pd.Series, ifr: pd.Series
) -> pd.Series:
    """Each region's deaths per infection, from people by age (rows) and region (columns).

    With N the people, a the attack rate and f the IFR of age band x::

        IFR = sum_x N(x) a(x) f(x) / sum_x N(x) a(x)

    Examples
    --------
    >>> people = pd.DataFrame({"North": [300, 100]}, index=["0-59", "60+"])
    >>> attack = pd.Series({"0-59": 0.5, "60+": 0.5})
    >>> infection_fatality_ratios(people, attack, pd.Series({"0-59": 0.0, "60+": 0.04})).to_dict()
    {'North': 0.01}
    """
    if not (population.index.equals(attack_rates.index) and population.index.equals(ifr.index)):
        raise InputError("The population, attack rates and IFRs must have the same age bands.")
    infected = population.mul(attack_rates, axis=0)
    return infected.mul(ifr, axis=0).sum() / infected.sum()


def unmitigated_attack_rates(matrix: ContactMatrix, hospitalised: pd.Series) -> pd.Series:
    """The final size by age of the squire model's default epidemic (Walker et al. 2020).

    R0 is 3. A case is infectious for 4.5 days if it goes to hospital, and 2.1 days if not.
    """
    matrix = matrix.reciprocal()
    infectious_days = 4.5 * hospitalised + 2.1 * (1 - hospitalised)
    return final_size(matrix, Pathogen(infectiousness=infectious_days).with_r0(3, matrix)).by_age
