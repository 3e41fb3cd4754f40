"""The figures of the outbreak chapter."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ._theme import PALETTE, colours_for, described, new_figure, percent_axis, plain

__all__ = ["epidemic_curves", "interval_bars", "outcomes_by_age"]


def epidemic_curves(curves: Mapping[str, pd.DataFrame]) -> Figure:
    """Daily infections of each scenario, from tables of `mean, lower, upper` by day."""
    figure, ax = new_figure(height=3.1)
    for colour, (name, curve) in zip(PALETTE, curves.items(), strict=False):
        ax.fill_between(curve.index, curve["lower"], curve["upper"], color=colour, alpha=0.2, lw=0)
        ax.plot(curve["mean"], color=colour, label=plain(name))
    highest = pd.concat([curve["upper"] for curve in curves.values()], axis=1).max(axis=1)
    last_day = highest.index[highest >= 0.01 * highest.max()][-1]
    ax.set(
        xlabel="Days since the first cases", ylabel="Newly infected each day", xlim=(0, last_day)
    )
    percent_axis(ax.yaxis)
    ax.legend()
    return figure


def outcomes_by_age(panels: Mapping[str, Mapping[str, pd.DataFrame]]) -> Figure:
    """A panel an outcome, with bars of `mean, lower, upper` by age for each scenario."""
    figure, axes = new_figure(
        len(panels), height=0.7 + 1.8 * len(panels), sharex=True, squeeze=False
    )
    for ax, (outcome, scenarios) in zip(axes.flat, panels.items(), strict=True):
        width = 0.8 / len(scenarios)
        for number, (name, table) in enumerate(scenarios.items()):
            places = np.arange(len(table)) - 0.4 + width * (number + 0.5)
            # One stepped outline draws far faster than a patch for each bar.
            edges = np.add.outer(places, [-width / 2, width / 2]).ravel()
            heights, colour = (
                np.outer(table["mean"], [1, 0]).ravel()[:-1],
                colours_for(scenarios)[name],
            )
            ax.stairs(heights, edges, fill=True, color=colour, lw=0, label=plain(name))
            ax.vlines(places, table["lower"], table["upper"], color="0.2", lw=0.8)
        ax.set(title=outcome, ylabel="People")
        ax.yaxis.set_major_formatter("{x:,.10g}")
    ax.set_xticks(range(len(table)), table.index, fontsize=7)
    ax.set_xlabel("Age (years)")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return described(figure, f"Bars of {', '.join(panels).lower()} by age, in each scenario.")


def interval_bars(
    panels: Mapping[str, pd.DataFrame], *, label: str, coloured: bool = True
) -> Figure:
    """Panels side by side, each with a bar of `mean, lower, upper` for every row."""
    rows = max(map(len, panels.values()))
    figure, axes = new_figure(1, len(panels), height=1.1 + 0.45 * rows, sharey=True, squeeze=False)
    for ax, (title, table) in zip(axes.flat, panels.items(), strict=True):
        names = [plain(name) for name in table.index]
        colours = list(colours_for(table.index).values()) if coloured else PALETTE[5]
        ax.barh(names, table["mean"], 0.6, color=colours)
        ax.hlines(names, table["lower"], table["upper"], color="0.15", lw=1.2)
        ax.set(title=title, xlabel=label, ylim=(rows - 0.5, -0.5))
        ax.locator_params(axis="x", nbins=4)
        ax.xaxis.set_major_formatter("{x:,.10g}")
    return described(figure, f"Bars with intervals of {' and '.join(panels).lower()}.")
