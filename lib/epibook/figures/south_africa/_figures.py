"""Figures of plain tables, such as the stored and published ones. pyplot does not hold them."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from .._renewal._intervals import draw_intervals, draw_ranks
from .._renewal._panels import Name
from .._renewal._results import draw_rt
from .._theme import figure_of


def detached(axes: Any) -> Figure:
    figure = figure_of(axes)
    plt.close(figure)
    return figure


def plot_rt(curves: pd.DataFrame, name: Name = str) -> Figure:
    """Rt through time, a panel for each region of `Epidemics.curves`."""
    return detached(draw_rt(curves, None, name))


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
    return detached(draw_intervals(panels, None, name, line=line, shares=shares))


def plot_ranks(ranks: pd.DataFrame) -> Figure:
    """Histograms of the ranks from `calibrate`, over the range that chance alone would give."""
    return detached(draw_ranks(ranks))
