"""Attack rates by age, and epidemics through time."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..epidemics import AttackRates, Epidemic
from ._theme import axes_for, colours_for, described, percent_axis, plain


def plot_attack_rates(result: AttackRates | Mapping[str, AttackRates], ax: Any) -> Axes:
    results, ax = _named(result), axes_for(ax, height=3.2)
    width = 0.8 / len(results)
    for place, (name, colour) in enumerate(colours_for(results).items()):
        table = results[name].summary().drop("all")
        centres = np.arange(len(table)) + (place + 0.5) * width - 0.4
        ax.bar(centres, table["mean"], width, color=colour, lw=0, label=plain(name))
        ax.vlines(centres, table["lower"], table["upper"], color="0.1", lw=0.8)
    ax.set_xticks(range(len(table)), table.index, rotation=90 * (len(table) > 10))
    ax.set(xlabel="Age (years)", ylabel="Share infected")
    return _finished(ax, results, "Bars of the share of each age group that is infected")


def plot_epidemic(result: Epidemic | Mapping[str, Epidemic], ax: Any) -> Axes:
    results, ax = _named(result), axes_for(ax, height=3.2)
    last_day = 1
    for name, colour in colours_for(results).items():
        curve = results[name].curve()
        ax.fill_between(curve.index, curve["lower"], curve["upper"], color=colour, alpha=0.2, lw=0)
        ax.plot(curve["mean"], color=colour, label=plain(name), zorder=3 if ax.lines else 4)
        last_day = max(last_day, curve.index[curve["mean"] >= 0.005 * curve["mean"].max()].max())
    ax.set(xlabel="Day", ylabel="Newly infected a day", xlim=(0, last_day), ylim=(0, None))
    return _finished(ax, results, "The share of the population newly infected on each day")


def _named(result: Any) -> Mapping[str, Any]:
    return result if isinstance(result, Mapping) else {"": result}


def _finished(ax: Axes, results: Mapping[str, Any], alt: str) -> Axes:
    percent_axis(ax.yaxis)
    if any(results):
        ax.legend()
        alt += f", for {', '.join(map(str, results))}"
    return described(ax, f"{alt}.")
