"""The ways to fit a growth rate, apart so that a parameter can name one without loading NumPy."""

from typing import Literal

Regression = Literal[
    "poisson",
    "quasi-poisson",
    "negative-binomial",
    "log-cases",
    "log-cases-plus-one",
    "log-cumulative",
    "nonlinear",
]

FEWEST_DAYS = 7
