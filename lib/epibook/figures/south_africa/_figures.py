"""The renewal figures by their released names, each as a figure that pyplot does not hold."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from ...renewal import Epidemics, Model, RegionalData
from .._renewal._inputs import draw_counts, draw_mobility
from .._renewal._inputs import plot_delays as draw_delays
from .._renewal._intervals import draw_intervals, draw_ranks
from .._renewal._panels import Name
from .._renewal._results import draw_projections, draw_regions, draw_rt, draw_running_totals
from .._theme import figure_of


def _detached(axes: Any) -> Figure:
    figure = figure_of(axes)
    plt.close(figure)
    return figure


def plot_mobility(data: RegionalData, indexes: int, marks: Mapping[pd.Timestamp, str]) -> Figure:
    """Google's six categories and the model's indexes, over all regions, with dates marked."""
    return _detached(draw_mobility(data, None, indexes, marks))


def plot_counts(data: RegionalData, name: Name = str) -> Figure:
    """Running totals of deaths, and of cases if known. The regions with most deaths are named."""
    return _detached(draw_counts(data, None, name))


def plot_delays(model: Model) -> Figure:
    """The daily weights of the generation interval and of the delay to death."""
    return _detached(draw_delays(model))


def plot_prior_check(prior: Epidemics, data: RegionalData, *, seed: int) -> Figure:
    """Running totals of deaths that the prior could give, beside those reported."""
    return _detached(draw_running_totals(prior, None, data, seed=seed))


def plot_regions(
    fitted: Epidemics, data: RegionalData, regions: Sequence[str], name: Name = str
) -> Figure:
    """A row for each region: infections with cases, expected with reported deaths, and Rt."""
    return _detached(draw_regions(fitted, None, data, regions, name))


def plot_rt(curves: pd.DataFrame, name: Name = str) -> Figure:
    """Rt through time, a panel for each region of `Epidemics.curves`."""
    return _detached(draw_rt(curves, None, name))


def plot_intervals(
    panels: Mapping[str, Mapping[str, pd.DataFrame]],
    name: Name = str,
    *,
    line: float | None = None,
    shares: bool = False,
) -> Figure:
    """Means and intervals by region. `panels` maps an axis label to tables by legend entry.

    `line` marks a value. `shares` are drawn in per cent, on a log scale.
    """
    return _detached(draw_intervals(panels, None, name, line=line, shares=shares))


def plot_projections(
    curves: Mapping[str, pd.DataFrame],
    end: pd.Timestamp,
    observed: Mapping[str, pd.Series] | None = None,
) -> Figure:
    """Daily deaths, a panel for each scenario, with the end of the data and any later series."""
    return _detached(draw_projections(curves, None, end, observed))


def plot_ranks(ranks: pd.DataFrame) -> Figure:
    """Histograms of the ranks from `calibrate`, over the range that chance alone would give."""
    return _detached(draw_ranks(ranks))
