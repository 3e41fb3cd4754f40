"""Figures for the renewal model of deaths and mobility.

Those that show regions take `name`, a function from a region to its label.
"""

from collections.abc import Callable, Mapping, Sequence
from math import ceil

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter, MonthLocator
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..studies.south_africa import Epidemics, Model, RegionalData, mobility_indexes
from ._theme import MODEL, OBSERVED, PALETTE, date_axis, new_figure, percent_axis, plain

__all__ = [
    "plot_counts",
    "plot_delays",
    "plot_intervals",
    "plot_mobility",
    "plot_prior_check",
    "plot_projections",
    "plot_ranks",
    "plot_regions",
    "plot_rt",
]

Name = Callable[[str], str]
_GREY = "0.45"
_COUNTS = FuncFormatter(lambda value, _: f"{value:,.0f}" if value >= 100 else f"{value:g}")


def plot_mobility(data: RegionalData, indexes: int, marks: Mapping[pd.Timestamp, str]) -> Figure:
    """Google's six categories and the model's indexes, over all regions, with dates marked."""
    figure, (top, bottom) = new_figure(2, height=5, sharex=True)
    pooled = data.grouped({"All": data.names})
    categories = pooled.mobility.drop(columns="region").set_index("date") / 100
    combined = mobility_indexes(pooled, indexes).drop(columns="region").set_index("date")
    colours = dict(zip(categories, PALETTE, strict=False)) | {"other": PALETTE[6]}
    for ax, table in ((top, categories), (bottom, combined)):
        for column, values in table.dropna(axis=1, how="all").items():
            ax.plot(values, label=column.capitalize(), color=colours[column], linewidth=1.2)
        ax.axhline(0, color=_GREY, linewidth=0.6)
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
        for date, text in marks.items():
            if table.index[0] <= date <= table.index[-1]:
                ax.axvline(date, color=_GREY, linestyle=":", linewidth=1)
                ax.text(date, 1, f" {text}", transform=ax.get_xaxis_transform(), va="top", size=8)
    top.set(title="By category", ylabel="Change from normal", ymargin=0.12)
    bottom.set(title="As indexes", ylabel="Index (0 is normal)", ymargin=0.12)
    percent_axis(top.yaxis)
    date_axis(bottom)
    return figure


def plot_counts(data: RegionalData, name: Name = str) -> Figure:
    """Running totals of deaths, and of cases if known. The regions with most deaths are named."""
    tables = {"deaths": data.deaths} | ({} if data.cases is None else {"cases": data.cases})
    figure, axes = new_figure(1, len(tables), height=3.2, squeeze=False, sharex=True)
    order = data.deaths.groupby("region")["deaths"].sum().sort_values(ascending=False).index
    for ax, (what, table) in zip(axes[0], tables.items(), strict=True):
        for rank, region in enumerate(order):
            totals = table[table["region"] == region].set_index("date")[what].sort_index().cumsum()
            named = {"label": _label(name(region)), "color": PALETTE[rank % 6]}
            style = named if rank < 6 else {"color": "0.8", "linewidth": 0.8, "zorder": 1}
            ax.plot(totals[totals > 0], **style)
        ax.set(title=f"Reported {what}", ylabel="Running total (log scale)", yscale="log")
        ax.yaxis.set_major_formatter(_COUNTS)
        _few_dates(ax)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def plot_delays(model: Model) -> Figure:
    """The daily weights of the generation interval and of the delay to death."""
    figure, ax = new_figure(height=2.4)
    delays = {"Infecting another": model.generation_weights, "Death": model.death_weights}
    for (label, weights), colour in zip(delays.items(), PALETTE, strict=False):
        shown = weights[np.cumsum(weights) < 0.998]
        ax.bar(np.arange(len(shown)), shown, color=colour, alpha=0.7, label=label, linewidth=0)
    ax.set(xlabel="Days since infection", ylabel="Share on that day")
    percent_axis(ax.yaxis)
    ax.legend()
    return figure


def plot_prior_check(prior: Epidemics, data: RegionalData, *, seed: int) -> Figure:
    """Running totals of deaths that the prior could give, beside those reported."""
    figure, ax = new_figure(height=3.2)
    totals = prior.reported_deaths(seed=seed)[:100].sum(axis=1).cumsum(axis=1)
    lines = ax.plot(prior.dates, np.where(totals > 0, totals, np.nan).T, color=MODEL, alpha=0.15)
    lines[0].set_label("Drawn from the prior")
    reported = data.deaths.groupby("date")["deaths"].sum().cumsum()
    ax.plot(reported[reported > 0], color=OBSERVED, linewidth=2.5, label="Reported")
    ax.set(ylabel="Running total of deaths (log scale)", yscale="log")
    ax.yaxis.set_major_formatter(_COUNTS)
    ax.legend()
    date_axis(ax)
    return figure


def plot_regions(
    fitted: Epidemics, data: RegionalData, regions: Sequence[str], name: Name = str
) -> Figure:
    """A row for each region: infections with cases, expected with reported deaths, and Rt."""
    figure, axes = new_figure(
        len(regions), 3, height=0.5 + 1.65 * len(regions), squeeze=False, sharex=True
    )
    curves = [fitted.curves(quantity) for quantity in ("infections", "deaths", "rt")]
    for region, row in zip(regions, axes, strict=True):
        for ax, table, label in zip(
            row, curves, ("Infections a day", "Deaths a day", "Rt"), strict=True
        ):
            _bands(ax, table[table["region"] == region])
            ax.set_ylabel(label)
            ax.yaxis.set_major_formatter(_COUNTS)
            _few_dates(ax)
        row[0].set_title(_label(name(region)))
        if data.cases is not None:
            cases = data.cases[data.cases["region"] == region]
            row[0].plot(cases["date"], cases["cases"], color=OBSERVED, lw=1.2, label="Cases")
        deaths = data.deaths[data.deaths["region"] == region]
        middles = deaths["date"] - pd.to_timedelta((deaths["days"] - 1) / 2, unit="D")
        daily = deaths["deaths"] / deaths["days"]
        row[1].plot(middles, daily, ".", color=OBSERVED, markersize=3.5, label="Reported deaths")
        row[2].axhline(1, color="black", linewidth=0.7)
        row[2].set_ylim(bottom=0)
    axes[0, 0].set_xlim(fitted.dates[0], fitted.dates[-1] + pd.Timedelta(days=1))
    keys = {
        label: handle
        for ax in axes[0]
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=5)
    return figure


def plot_rt(curves: pd.DataFrame, name: Name = str) -> Figure:
    """Rt through time, a panel for each region of `Epidemics.curves`."""
    regions = list(curves.groupby("region", sort=False))
    figure, axes = _panels(len(regions), columns=min(4, ceil(len(regions) ** 0.5)), height=1.75)
    for ax, (region, table) in zip(axes, regions, strict=True):
        _bands(ax, table.assign(date=pd.to_datetime(table["date"])))
        ax.axhline(1, color="black", linewidth=0.7)
        ax.set_title(_label(name(region), 20))
        _few_dates(ax)
    axes[0].set_ylim(bottom=0)
    figure.supylabel("Reproduction number, Rt")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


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
    tables = [table for panel in panels.values() for table in panel.values()]
    regions = pd.Index(pd.concat(tables)["region"].unique())
    entries = max(map(len, panels.values()))
    height = 1.1 + len(regions) * (0.12 + 0.08 * entries)
    figure, axes = new_figure(1, len(panels), height=height, sharey=True, squeeze=False)
    for ax, (label, panel) in zip(axes[0], panels.items(), strict=True):
        for number, (entry, table) in enumerate(panel.items()):
            y = regions.get_indexer(table["region"]) + (number - (len(panel) - 1) / 2) * 0.7 / len(
                panel
            )
            ax.hlines(y, table["lower"], table["upper"], color=PALETTE[number % 8])
            ax.plot(
                table["mean"],
                y,
                "osD^v"[number % 5],
                color=PALETTE[number % 8],
                markersize=4,
                label=entry,
            )
        if line is not None:
            ax.axvline(line, color="black", linewidth=0.7)
        if shares:
            ax.set_xscale("log")
            ax.xaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g}%"))
            ax.xaxis.set_minor_formatter(_minor_shares(ax))
        ax.set_xlabel(label)
        ax.grid(axis="x", color="0.92")
    axes[0, 0].set_yticks(range(len(regions)), [_label(name(region)) for region in regions])
    axes[0, 0].set_ylim(len(regions) - 0.5, -0.5)
    if entries > 1:
        figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def plot_projections(
    curves: Mapping[str, pd.DataFrame],
    end: pd.Timestamp,
    observed: Mapping[str, pd.Series] | None = None,
) -> Figure:
    """Daily deaths, a panel for each scenario, with the end of the data and any later series."""
    figure, axes = _panels(len(curves), columns=2, height=2.2)
    for ax, (scenario, table) in zip(axes, curves.items(), strict=True):
        _bands(ax, table)
        for (label, series), colour in zip(
            (observed or {}).items(), (OBSERVED, "black"), strict=False
        ):
            ax.plot(series[: table["date"].max()], color=colour, label=label)
        ax.axvline(end, color=_GREY, linestyle=":", linewidth=1)
        ax.set_title(_label(scenario, 40))
        ax.yaxis.set_major_formatter(_COUNTS)
        _few_dates(ax)
    figure.supylabel("Deaths a day")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


def plot_ranks(ranks: pd.DataFrame) -> Figure:
    """Histograms of the ranks from `calibrate`, over the range that chance alone would give."""
    quantities = list(ranks.groupby("quantity", sort=False)["rank"])
    figure, axes = _panels(len(quantities), columns=4, height=1.25)
    for ax, (quantity, rank) in zip(axes, quantities, strict=True):
        expected, spread = len(rank) / 10, 1.96 * np.sqrt(len(rank) * 0.1 * 0.9)
        ax.axhspan(expected - spread, expected + spread, color="0.87", linewidth=0)
        ax.hist(rank, bins=range(0, 101, 10), color=MODEL, alpha=0.8)
        ax.set_title(quantity, size=8.5)
        ax.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    figure.supxlabel("Rank of the true value among the posterior draws")
    figure.supylabel("Epidemics")
    return figure


def _panels(count: int, *, columns: int, height: float) -> tuple[Figure, list[Axes]]:
    columns, rows = min(columns, count), ceil(count / columns)
    figure, grid = new_figure(
        rows, columns, height=0.7 + rows * height, sharex=True, sharey=True, squeeze=False
    )
    figure.set_layout_engine("constrained", wspace=0.06)
    axes = list(grid.flat)
    for position in range(count, len(axes)):
        axes[position].remove()
        axes[position - columns].tick_params(labelbottom=True)
    return figure, axes[:count]


def _bands(ax: Axes, curve: pd.DataFrame) -> None:
    ax.plot(curve["date"], curve["mean"], color=MODEL, linewidth=1.1, label="Model mean")
    for suffix, label, alpha in (("_50", "50% interval", 0.35), ("", "95% interval", 0.18)):
        lower, upper = curve[f"lower{suffix}"], curve[f"upper{suffix}"]
        ax.fill_between(curve["date"], lower, upper, color=MODEL, alpha=alpha, label=label, lw=0)


def _few_dates(ax: Axes) -> None:
    """Month labels that fit a narrow panel."""
    first, last = ax.get_xlim()
    months = ceil((last - first) / 125)
    step = next((step for step in (1, 2, 3, 4, 6) if step >= months), 12)
    ax.xaxis.set_major_locator(MonthLocator(range(1, 13, step)))
    ax.xaxis.set_major_formatter(DateFormatter("%b\n%Y" if last - first > 365 else "1 %b"))


def _minor_shares(ax: Axes) -> FuncFormatter:
    """Labels at 2 and 5 times a power of ten, where the axis spans too few of those."""

    def label(share: float, _: int) -> str:
        low, high = ax.get_xlim()
        return f"{100 * share:g}%" if high < 100 * low and f"{share:.0e}"[0] in "25" else ""

    return FuncFormatter(label)


def _label(text: str, longest: int = 28) -> str:
    return plain(text if len(text) <= longest else f"{text[: longest - 1]}…")
