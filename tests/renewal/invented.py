"""The truth behind the invented epidemic that these tests share."""

import numpy as np
import pandas as pd

from epibook.renewal import Draws

DATES = pd.date_range("2020-03-01", periods=85)
REGIONS = pd.DataFrame(
    {
        "region": ["North", "South", "East"],
        "population": [4e6, 9e6, 2e6],
        "ifr": [0.01, 0.005, 0.008],
    }
)
TRUE = Draws(
    r0=np.array([[3.1, 3.4, 3.3]]),
    effects=np.array([[[0.9, 1.6], [0.7, 1.9], [1.0, 1.2]]]),
    seeds=np.array([[30.0, 40.0, 25.0]]),
    ifr_noise=np.array([[1.0, 0.95, 1.05]]),
    shared_effects=np.array([[0.8, 1.4]]),
    effect_spread=np.array([0.3]),
    r0_spread=np.array([0.2]),
    dispersion=np.array([6.0]),
    seed_mean=np.array([30.0]),
)
QUICK = {"seed": 1, "draws": 100, "warmup": 100, "rounds": 1}


def weekly(deaths):
    """Daily reports summed into weeks that end on the last day."""
    week = (deaths["date"].max() - deaths["date"]).dt.days // 7
    weeks = deaths.groupby(["region", week.rename("week")])
    sums = weeks.agg(date=("date", "max"), deaths=("deaths", "sum"), days=("days", "sum"))
    return sums.reset_index("region").sort_values("date", ignore_index=True)
