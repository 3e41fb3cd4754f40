"""Marks and labels that the Ethiopia figures share."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...studies.ethiopia import ALL_SITES
from .._theme import PALETTE, plain

_MOST_SITES = 6
_LONGEST_NAME = 32
OUTCOMES = {"infection": "Infected", "symptoms": "With symptoms", "critical": "Critically ill"}


def sites_shown(site_weights: pd.Series) -> list[str]:
    """The sites that a figure has room for: the largest, in their own order, then all together."""
    largest = site_weights.nlargest(_MOST_SITES).index
    return list(
        dict.fromkeys([*(site for site in site_weights.index if site in largest), ALL_SITES])
    )


def site_colours(sites: Iterable[str]) -> dict[str, str]:
    return {site: "#222222" if site == ALL_SITES else PALETTE[i] for i, site in enumerate(sites)}


def shortened(name: object) -> str:
    text = " ".join(str(name).split())
    half = _LONGEST_NAME // 2  # both ends, as long names often differ only at one
    return text if len(text) <= _LONGEST_NAME else f"{text[:half]}…{text[1 - half :]}"


def label(name: object) -> str:
    return plain(shortened(name))


def legend(figure: Figure, colours: Mapping[str, str]) -> None:
    if len(colours) > 1:
        handles = [Patch(color=colour, label=label(name)) for name, colour in colours.items()]
        widest = max(len(str(handle.get_label())) for handle in handles)
        figure.legend(handles=handles, loc="outside lower center", ncols=105 // (widest + 6))


def offsets(count: int, width: float = 0.6) -> np.ndarray:
    return (np.arange(count) - (count - 1) / 2) * width / count


def dots(ax: Axes, rows: pd.DataFrame, colour: str, offset: float = 0) -> None:
    """A mean and its interval for each row, from the top down, labelled by the index."""
    places = np.arange(len(rows))
    ax.hlines(places + offset, rows["lower"], rows["upper"], color=colour)
    ax.plot(rows["mean"], places + offset, "o", color=colour, markersize=4)
    ax.set_yticks(places, [label(name) for name in rows.index])
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.grid(True, axis="x", color="0.92")


def bars(ax: Axes, table: pd.DataFrame, colours: Mapping[str, str]) -> None:
    """Means and intervals by `age`, with a bar for each `site`."""
    for (site, colour), offset in zip(colours.items(), offsets(len(colours), 0.84), strict=True):
        rows = table[table["site"] == site]
        places = np.arange(len(rows)) + 0.4 * (rows["age"] == "all")
        # One stepped outline for all of a site's bars draws far faster than a patch for each.
        edges = np.add.outer(places.to_numpy() + offset, np.array([-0.42, 0.42]) / len(colours))
        heights = np.outer(rows["mean"], [1, 0]).ravel()[:-1]
        ax.stairs(heights, edges.ravel(), fill=True, color=colour, alpha=0.75, lw=0)
        ax.vlines(places + offset, rows["lower"], rows["upper"], color="0.1", lw=0.7)
    ax.set_xticks(places, rows["age"].replace("all", "All"), rotation=90 * (len(rows) > 10))
