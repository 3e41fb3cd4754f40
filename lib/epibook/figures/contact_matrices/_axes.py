"""Axes and legends that the chapter's figures share."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...science import AgeBands

_OPEN_BAND_YEARS = 10  # only how wide an open band is drawn


def age_edges(labels: Iterable[str]) -> np.ndarray:
    """Where bands start and end along an axis of years."""
    bands = AgeBands.from_labels(labels)
    return np.array([*bands.limits, bands.end or bands.limits[-1] + _OPEN_BAND_YEARS])


def middles(edges: np.ndarray) -> np.ndarray:
    return (edges[:-1] + edges[1:]) / 2


def legend_above(figure: Figure, ax: Axes, columns: int = 4, title: str | None = None) -> None:
    """One legend for all panels, from the entries of `ax`."""
    entries = ax.get_legend_handles_labels()
    figure.legend(*entries, loc="outside upper left", ncols=columns, title=title, alignment="left")
