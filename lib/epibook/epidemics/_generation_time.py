"""The time from one infection to the next."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc

from .._errors import InputError


@dataclass(frozen=True, eq=False)
class GenerationTime:
    """A mixture of gamma distributions with one rate per day, or just one of them.

    Someone who transmits in stage k does so after k exponential waits, so staged infectiousness
    gives the mixture sum_k alpha[k] Gamma(k, gamma).

    Examples
    --------
    >>> round(GenerationTime.gamma(1.87, 0.28).mean_days, 2)
    6.68
    """

    shapes: np.ndarray
    rate_per_day: float
    weights: np.ndarray

    @classmethod
    def gamma(cls, shape: float, rate_per_day: float) -> "GenerationTime":
        """A single gamma distribution."""
        if not (shape > 0 and rate_per_day > 0):
            raise InputError(f"Give a shape and a rate above 0; got {shape} and {rate_per_day}.")
        return cls(np.array([shape]), rate_per_day, np.ones(1))

    @property
    def mean_days(self) -> float:
        """The mean."""
        return float(self.weights @ self.shapes / self.rate_per_day)

    @property
    def sd_days(self) -> float:
        """The standard deviation."""
        square = self.weights @ (self.shapes * (self.shapes + 1)) / self.rate_per_day**2
        return float(np.sqrt(square - self.mean_days**2))

    def cdf(self, days: np.ndarray) -> np.ndarray:
        """The share of transmission that has happened by each of these days."""
        return gammainc(self.shapes, self.rate_per_day * np.asarray(days)[..., None]) @ self.weights

    def largest_gap(self, other: "GenerationTime") -> float:
        """The largest distance between two distribution functions."""
        days = np.linspace(0, 10 * max(self.mean_days, other.mean_days), 5000)
        return float(np.abs(self.cdf(days) - other.cdf(days)).max())

    def reproduction_number(self, growth_per_day: ArrayLike) -> Any:
        """The R at which an epidemic grows at rate r (Wallinga and Lipsitch 2007).

        It solves 1 / R = sum_k weights[k] (1 + r / rate)^-shapes[k], and is 0 for a decline
        faster than the rate.
        """
        ratio = np.maximum(1 + np.asarray(growth_per_day) / self.rate_per_day, 0)
        with np.errstate(divide="ignore"):
            discounts = ratio[..., None] ** -self.shapes[self.weights > 0]
        return 1 / (discounts @ self.weights[self.weights > 0])
