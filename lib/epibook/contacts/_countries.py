"""What a projection needs to know of each country."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ._grid import shares


@dataclass(frozen=True, repr=False)
class Countries:
    """The inputs of the projection. Arrays have one row a country, in the order of `table`.

    Attributes
    ----------
    table
        By ISO code: `country`, `group` (POLYMOD, DHS or ROW, the rest of the world) and
        `fallback`, which says what stands in for a missing input.
    population
        People in the bands 0-4 to 75-79 and 80+.
    female_share
        The share of each of those bands that is female; NaN where it is not known.
    participation
        The share of each band to 75-79 that is in the labour force.
    enrolment
        The share of each band that is at school, from 0-4 up to the oldest that the method counts.
    indicators
        Measures of development, as z-scores over the countries.
    dhs_households
        The household age matrices of the countries with a Demographic and Health Survey.
    """

    table: pd.DataFrame
    population: np.ndarray
    female_share: np.ndarray
    participation: np.ndarray
    enrolment: np.ndarray
    indicators: pd.DataFrame
    dhs_households: dict[str, np.ndarray]

    def __repr__(self) -> str:
        return f"Countries({len(self.table)} countries)"

    @property
    def age_shares(self) -> np.ndarray:
        """Each band's share of the whole population."""
        return shares(self.population)
