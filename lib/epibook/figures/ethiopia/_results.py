"""Figures of the results by site, and of the three surveys side by side."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...studies.ethiopia import ALL_SITES, CLOSED, OPEN
from .._theme import PALETTE, colours_for, described, new_figure, percent_axis
from ._marks import OUTCOMES, bars, dots, label, legend, offsets, site_colours

_SCENARIOS = colours_for([CLOSED, OPEN])
_SURVEYS = {"shewa-synthetic": "Synthetic", "zimbabwe": "Zimbabwe", "mozambique": "Mozambique"}


def reproduction_by_site(table: pd.DataFrame, sites: list[str]) -> Figure:
    """R with schools closed and open, from `reproduction_table`."""
    figure, ax = new_figure(height=1.3 + 0.35 * len(sites))
    for (scenario, colour), offset in zip(_SCENARIOS.items(), offsets(2), strict=True):
        dots(ax, table[table["scenario"] == scenario].set_index("site").loc[sites], colour, offset)
    ax.axvline(1, color="0.4", ls="--", lw=1)
    ax.set(xlabel="Reproduction number")
    legend(figure, _SCENARIOS)
    return described(
        figure, "For each site, R and its interval with schools closed and with schools open."
    )


def epidemic_curves(curves: pd.DataFrame, sites: list[str]) -> Figure:
    """New infections a day at each site, with schools closed and open."""
    figure, axes = new_figure(1, 2, height=3.2, sharex=True, sharey=True)
    colours, shown = site_colours(sites), curves[curves["site"].isin(sites)]
    for ax, scenario in zip(axes, _SCENARIOS, strict=True):
        for site, rows in shown[shown["scenario"] == scenario].groupby("site"):
            ax.fill_between(
                rows["day"], rows["lower"], rows["upper"], color=colours[site], alpha=0.12, lw=0
            )
            ax.plot(rows["day"], rows["mean"], color=colours[site], lw=1.3)
        ax.set(title=scenario.capitalize(), xlabel="Day")
    peak = shown.groupby(["site", "scenario"])["mean"].transform("max")
    end = shown["day"][shown["mean"] >= 0.03 * peak].max()
    axes[0].set(ylabel="Newly infected a day", xlim=(0, end), ylim=(0, None))
    percent_axis(axes[0].yaxis)
    legend(figure, colours)
    return described(
        figure, "Epidemic curves for each site, with schools closed and with schools open."
    )


def burden_by_age(burden: pd.DataFrame, sites: list[str]) -> Figure:
    """Attack rates of each outcome by age and site, from one scenario of `burden_table`."""
    figure, axes = new_figure(3, height=5.8, sharex=True)
    colours = site_colours(sites)
    for ax, (outcome, title) in zip(axes, OUTCOMES.items(), strict=True):
        bars(ax, burden[burden["outcome"] == outcome], colours)
        ax.set(title=title, ylabel="Share of people", ylim=(0, None))
        percent_axis(ax.yaxis)
    ax.set(xlabel="Age (years)")
    legend(figure, colours)
    return described(
        figure, "Bars by age and site of the shares infected, with symptoms and critically ill."
    )


def uncertainty_bars(table: pd.DataFrame, sites: list[str]) -> Figure:
    """The spread that each source causes alone, from one scenario of `uncertainty_table`."""
    figure, ax = new_figure(height=3)
    colours = site_colours(sites)
    for (site, colour), offset in zip(colours.items(), offsets(len(sites), 0.8), strict=True):
        rows = table[table["site"] == site]
        ax.bar(
            np.arange(len(rows)) + offset, 100 * rows["sd"], 0.8 / len(sites), color=colour, lw=0
        )
    ax.set_xticks(range(len(rows)), rows["source"])
    ax.set(ylabel="SD of the attack rate\n(percentage points)")
    legend(figure, colours)
    return described(
        figure,
        "Bars by site for each source of uncertainty: contacts, susceptibility, R and chance.",
    )


def sensitivity_overall(table: pd.DataFrame, sites: list[str]) -> Figure:
    """Each site's overall attack rates under each assumption, from `sensitivity_table`."""
    figure, axes = new_figure(1, 3, height=2.4 + 0.3 * len(sites), sharey=True)
    colours = site_colours(sites)
    for ax, (outcome, title) in zip(axes, OUTCOMES.items(), strict=True):
        overall = table[(table["outcome"] == outcome) & (table["age"] == "all")]
        for (site, colour), offset in zip(colours.items(), offsets(len(sites)), strict=True):
            dots(ax, overall[overall["site"] == site].set_index("assumption"), colour, offset)
        ax.set(title=title, xlabel="Share of people", xlim=(0, None))
        ax.locator_params(axis="x", nbins=4)
        percent_axis(ax.xaxis)
    legend(figure, colours)
    return described(
        figure, "Attack rates at each site, at baseline and under four other assumptions."
    )


def sensitivity_by_age(table: pd.DataFrame, sites: list[str]) -> Figure:
    """Attack rates by age under each assumption, in the last of `sites`, against the baseline."""
    figure, axes = new_figure(1, 3, height=3.4)
    shown = table[(table["site"] == sites[-1]) & (table["age"] != "all")]
    cases = [case for case in shown["assumption"].unique() if case != "Baseline"]
    colours = {"Baseline": "black"} | dict(zip(cases, PALETTE, strict=False))
    for ax, (outcome, title) in zip(axes, OUTCOMES.items(), strict=True):
        for case, rows in shown[shown["outcome"] == outcome].groupby("assumption"):
            ax.plot(
                rows["age"],
                rows["mean"],
                color=colours[case],
                lw=2.4 if case == "Baseline" else 1.2,
            )
        ax.set(title=title, xlabel="Age (years)", ylim=(0, None))
        ax.tick_params(axis="x", rotation=90)
        percent_axis(ax.yaxis)
    legend(figure, colours)
    return described(
        figure, "Lines of attack rates by age: the baseline in black, and four other assumptions."
    )


def survey_comparison(findings: pd.DataFrame) -> Figure:
    """R and attack rates at each site of several `survey_findings`. Synthetic rows are shaded."""
    rows = findings[findings["site"] != ALL_SITES]
    names = rows["survey"].map(_SURVEYS) + ", " + rows["site"].str.lower()
    rows = rows.set_axis(names.map(label))
    figure, axes = new_figure(1, 3, height=3.6, sharey=True)
    titles = {"R": "R", "infection": OUTCOMES["infection"], "critical": OUTCOMES["critical"]}
    for ax, (measure, title) in zip(axes, titles.items(), strict=True):
        for (scenario, colour), offset in zip(_SCENARIOS.items(), offsets(2), strict=True):
            shown = rows[(rows["measure"] == measure) & (rows["scenario"] == scenario)]
            dots(ax, shown, colour, offset)
        invented = np.flatnonzero(shown["survey"] == "shewa-synthetic")
        for place in invented:
            ax.axhspan(place - 0.5, place + 0.5, color="0.92", lw=0, zorder=0)
        ax.set(title=title, xlim=(0, None), xlabel="Share of people")
        if measure == "R":
            ax.axvline(1, color="0.4", ls="--", lw=1)
            ax.set(xlabel="Reproduction number")
        else:
            ax.locator_params(axis="x", nbins=4)
            percent_axis(ax.xaxis)
    legend(figure, _SCENARIOS | {"simulated, not a finding": "0.88"})
    return described(
        figure, "R, the share infected and the share critically ill at the sites of three surveys."
    )
