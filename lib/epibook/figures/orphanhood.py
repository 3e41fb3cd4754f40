"""Figures of the orphanhood chapter."""

import datetime as dt
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..studies.orphanhood import ChildrenPerAdult, Curve
from ._theme import MODEL, OBSERVED, PALETTE, SEQUENTIAL, date_axis, new_figure, percent_axis, plain

__all__ = [
    "adolescent_shares",
    "children_by_parent_age",
    "composition_bars",
    "curve_fits",
    "deaths_and_orphans",
    "observed_and_predicted",
    "over_time",
    "rates_per_1000",
]

_CHILD_COLOURS = dict(zip(("0-4", "5-9", "10-17"), SEQUENTIAL([0.2, 0.5, 0.8]), strict=True))
_SEXES = {"female": ("Women", PALETTE[1]), "male": ("Men", PALETTE[0])}
_OUTCOMES = {
    "orphanhood": "A parent",
    "primary": "A primary caregiver",
    "primary_secondary": "Any caregiver",
}
_WHOLE_NUMBERS = "{x:,.10g}"


def children_by_parent_age(children: ChildrenPerAdult) -> Figure:
    """Children per woman and per man at each age, stacked by the children's age."""
    figure, axes = new_figure(1, 2, height=3.0, sharey=True)
    for ax, values, (title, _) in zip(axes, children.values, _SEXES.values(), strict=True):
        layers = np.add.reduceat(values, [0, 5, 10], axis=1).T
        colours = list(_CHILD_COLOURS.values())
        ax.stackplot(range(len(values)), layers, labels=_CHILD_COLOURS, colors=colours, linewidth=0)
        ax.set(title=title, xlabel="Adult's age (years)", xlim=(14, 90))
    axes[0].set_ylabel("Children under 18 per adult")
    axes[0].legend(title="Child's age", reverse=True)
    return figure


def deaths_and_orphans(by_parent: pd.DataFrame) -> Figure:
    """Deaths in each age band beside the orphans that they leave (`OrphanEstimate.by_parent`)."""
    ages = sorted(set(by_parent["age"]), key=lambda age: int(age.rstrip("+").split("-")[0]))
    step = -(-len(ages) // 12)
    figure, axes = new_figure(1, 2, height=3.2)
    titles = {"deaths": "Deaths", "children": "Children who lost a parent"}
    for ax, (column, title) in zip(axes, titles.items(), strict=True):
        for shift, (sex, (label, colour)) in zip((-0.2, 0.2), _SEXES.items(), strict=True):
            rows = by_parent[by_parent["sex"] == sex]
            positions = [ages.index(age) + shift for age in rows["age"]]
            ax.bar(positions, rows[column], 0.4, color=colour, label=label, linewidth=0)
        ax.set_xticks(range(0, len(ages), step), ages[::step], rotation=90)
        ax.set(title=title, xlabel="Age at death (years)")
        ax.yaxis.set_major_formatter(_WHOLE_NUMBERS)
    axes[0].set_ylabel("People")
    axes[0].legend()
    return figure


def curve_fits(
    points: pd.DataFrame, curves: Mapping[str, Curve], others: Mapping[str, Curve], other_label: str
) -> Figure:
    """Each outcome's curve through `curve_points`, and under it observed against predicted.

    `others` are drawn dashed, for the outcomes that have one.
    """
    figure, axes = new_figure(2, len(curves), height=5.4, sharey="row", squeeze=False)
    tfr = np.linspace(1.2, points["tfr"].max() + 0.2, 100)
    west = points["western_europe"]
    kinds = {
        "Western Europe": (west, {"color": OBSERVED, "marker": "s"}),
        "Other countries": (~west & points["fitted"], {"color": MODEL, "marker": "o"}),
        "Not in the fit": (~points["fitted"], {"color": "black", "marker": "x"}),
    }
    for (above, below), (outcome, curve) in zip(axes.T, curves.items(), strict=True):
        above.plot(tfr, curve(tfr), color=MODEL)
        above.plot(tfr[tfr < 3], curve(tfr[tfr < 3], True), color=OBSERVED)
        if outcome in others:
            above.plot(tfr, others[outcome](tfr), "--", color="0.4", lw=1.1, label=other_label)
        predicted = curve(points["tfr"], west)
        for label, (rows, style) in kinds.items():
            above.scatter(points["tfr"][rows], points[outcome][rows], 16, label=label, **style)
            below.scatter(predicted[rows], points[outcome][rows], 16, **style)
        below.axline((0.1, 0.1), (1, 1), color="0.6", lw=0.8, zorder=0)
        above.set(title=_OUTCOMES[outcome], xlabel="Total fertility rate")
        below.set(xscale="log", yscale="log", xlabel="Predicted per death")
        below.xaxis.set_major_formatter("{x:g}")
        below.yaxis.set_major_formatter("{x:g}")
    axes[0, 0].set_ylabel("Bereaved children per death")
    axes[1, 0].set_ylabel("Observed per death")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def over_time(orphanhood: Mapping[str, pd.Series], date: dt.date) -> Figure:
    """Cumulative orphanhood under each named source of deaths, with a line at `date`."""
    figure, ax = new_figure(height=3.6)
    for (name, counts), style in zip(orphanhood.items(), ("-", "--", "-."), strict=False):
        ax.plot(counts.index, counts, style, label=f"On {name}")
    ax.axvline(pd.Timestamp(date), color="0.5", lw=0.8, label=f"{date.day} {date:%B %Y}")
    ax.set(ylabel="Children who had lost a parent", ylim=(0, None), xmargin=0.01)
    ax.yaxis.set_major_formatter(_WHOLE_NUMBERS)
    date_axis(ax)
    ax.legend(loc="upper left")
    return figure


def composition_bars(composition: pd.DataFrame) -> Figure:
    """Each ``place``'s shares by child's age, mothers to the left and fathers to the right."""
    places = composition["place"].unique()
    figure, axes = new_figure(1, 2, height=1.3 + 0.28 * len(places), sharey=True)
    shares = composition.set_index(["parent", "child_age", "place"])["share"].sort_index()
    widest = shares.groupby(["parent", "place"]).sum().max() * 1.03
    for ax, parent, who in zip(axes, ("maternal", "paternal"), ("mother", "father"), strict=True):
        left = np.zeros(len(places))
        for age, colour in _CHILD_COLOURS.items():
            widths = shares[parent, age][places].to_numpy()
            ax.barh(list(map(plain, places)), widths, left=left, color=colour, label=age)
            left += widths
        ax.set(title=f"Lost their {who}", xlabel="Share of all orphans", xlim=(0, widest))
        percent_axis(ax.xaxis)
    axes[0].invert_yaxis()
    legend = axes[0].get_legend_handles_labels()
    figure.legend(*legend, title="Child's age", loc="outside right center")
    return figure


def rates_per_1000(rates: pd.DataFrame) -> Figure:
    """The table of `orphans_per_1000`: overall, by the parent lost and by the child's age."""
    order = rates[rates["group"] == "all"].sort_values("per_1000")["country"]
    panels = {
        "All children": ["all"],
        "By parent lost": ["maternal", "paternal"],
        "By child's age": list(_CHILD_COLOURS),
    }
    colours = {"all": "0.25", "maternal": _SEXES["female"][1], "paternal": _SEXES["male"][1]}
    colours |= _CHILD_COLOURS
    figure, axes = new_figure(1, 3, height=4.8, sharey=True, sharex=True)
    for ax, (title, groups) in zip(axes, panels.items(), strict=True):
        for group, marker in zip(groups, "os^", strict=False):
            colour = colours[group]
            rows = rates[rates["group"] == group].set_index("country").loc[order]
            ax.plot(rows["per_1000"], order, marker, ms=4, color=colour, label=group.capitalize())
            ax.hlines(order, rows["lower"], rows["upper"], color=colour)
        ax.set(title=title, xlabel="Orphans per 1,000")
        _row_lines(ax)
        if len(groups) > 1:
            ax.legend(loc="lower right", frameon=True)
    return figure


def adolescent_shares(periods: pd.DataFrame) -> Figure:
    """The table of `adolescents_by_period`, as two joined points a country."""
    rows = periods.sort_values("to_april")
    figure, ax = new_figure(height=4.2)
    ax.hlines(rows["country"], rows["to_april"], rows["may_to_october"], color="0.6")
    ax.plot(rows["to_april"], rows["country"], "o", ms=7, mfc="white", label="To April 2021")
    ax.plot(rows["may_to_october"], rows["country"], "o", ms=4, label="May to October 2021")
    ax.set_xlabel("Share of orphans aged 10-17")
    percent_axis(ax.xaxis)
    _row_lines(ax)
    ax.legend(loc="lower right", frameon=True)
    return figure


def observed_and_predicted(shares: pd.DataFrame) -> Figure:
    """The table of `Regression.check`, with a panel for each of the six groups."""
    figure, axes = new_figure(2, 3, height=4.6)
    groups = shares.groupby(["parent", "child_age"], sort=False)
    for ax, ((parent, age), rows) in zip(axes.flat, groups, strict=True):
        ax.scatter(rows["predicted"], rows["observed"], 14, color=MODEL)
        ax.axline((rows["observed"].mean(),) * 2, slope=1, color="0.6", lw=0.8, zorder=0)
        both = [*ax.get_xlim(), *ax.get_ylim()]
        limits = (min(both), max(both))
        ax.set(title=f"{parent.capitalize()}, aged {age}", xlim=limits, ylim=limits)
        ax.locator_params(nbins=4, steps=[1, 2, 5, 10])
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter(lambda share, _: f"{100 * share:.3g}%")
    figure.supxlabel("Predicted share of orphans")
    figure.supylabel("Observed share of orphans")
    return figure


def _row_lines(ax: Axes) -> None:
    ax.grid(axis="y", color="0.92")
    ax.set_axisbelow(True)
