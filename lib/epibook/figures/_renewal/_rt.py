"""Rt from counts: the estimate, the fit to the reports, and the forecast."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..._errors import InputError
from ..._text import as_list, listed, spelt
from ...renewal import RtEstimate
from .._theme import MODEL, OBSERVED, colours_for, date_axis, described, figure_of, plain
from ._panels import GREY, Name, count_label, panels, shortened, with_legend

_MOST_PANELS = 12


def plot_estimate(
    result: RtEstimate | Mapping[str, RtEstimate],
    ax: Any = None,
    *,
    show: str = "rt",
    regions: Sequence[str] | None = None,
    weeks: int = 2,
    beside: Mapping[str, pd.DataFrame] | None = None,
    later: pd.DataFrame | None = None,
    name: Name = str,
) -> Any:
    """A panel for each of `regions`, by default the 12 with most counts.

    `show` is "rt", "counts" or "forecast". `beside` adds other curves of Rt by name, each with
    ``date``, ``mean`` and optionally ``region``. `later` holds daily counts, to set beside a
    forecast of so many `weeks`. `name` gives a region's title.
    """
    results = dict(result) if isinstance(result, Mapping) else {"Estimate": result}
    first = next(iter(results.values()))
    totals = first.fitted.groupby("region", sort=False)["count"].sum()
    largest = totals.index[totals.rank(method="first", ascending=False) <= _MOST_PANELS]
    names = list(largest) if regions is None else as_list(regions)
    if unknown := [region for region in names if region not in totals]:
        raise InputError(
            f"There is no estimate for {listed(unknown)}, only {listed(totals.index)}."
        )
    if show != "rt" and (len(results) > 1 or first.method == "cori"):
        raise InputError(f"show={show!r} needs one estimate, and not by Cori's method.")
    signal = first.signal.capitalize()
    labels = {"rt": "Rt", "counts": f"{signal} a day", "forecast": f"{signal} a week"}
    if show not in labels:
        raise InputError(f"show cannot be {show!r} for this result. Choose {', '.join(labels)}.")
    layout: dict[str, Any] = {
        "columns": 2 if len(names) < 5 else 3,
        "height": 2.7 if len(names) == 1 else 1.9,
    }
    axes = panels(ax, len(names), ylabel=labels[show], share_y=show == "rt", **layout)
    forecast = (
        first.forecast(weeks, [0.025, 0.25, 0.5, 0.75, 0.975]) if show == "forecast" else None
    )
    for panel, region in zip(axes, names, strict=True):
        if show == "rt":
            _draw_rt(panel, region, results, beside or {})
        elif forecast is None:
            _draw_counts(panel, _of(first.fitted, region))
        else:
            reported = None if later is None else _of(later, region).set_index("date")[first.signal]
            _draw_forecast(panel, _of(first.fitted, region), _of(forecast, region), reported)
        if show != "rt":
            panel.set_ylim(bottom=0)
            panel.yaxis.set_major_formatter(count_label)
        panel.set_title(shortened(name(region)) if region != "All" else "")
        date_axis(panel)
    if regions is None and len(names) < len(totals) and ax is None:
        figure_of(axes).suptitle(f"The {len(names)} largest of {len(totals)} regions", size=9)
    latest = first.latest[first.latest["region"].isin(names[:4])].itertuples()
    alt = {
        "rt": "Rt through time, with 95% intervals. "
        + " ".join(f"{r.region}: {r.mean:.2f} on {spelt(r.date)}." for r in latest),
        "counts": f"Reported {first.signal} as dots, and the model's expected counts as a line.",
        "forecast": f"Weekly {first.signal}, then a fan of forecasts for {weeks} more weeks.",
    }
    return described(with_legend(axes, ax), alt[show])


def _of(table: pd.DataFrame, region: str) -> pd.DataFrame:
    return table[table["region"] == region] if "region" in table else table


def _draw_rt(
    ax: Axes, region: str, results: dict[str, RtEstimate], beside: Mapping[str, pd.DataFrame]
) -> None:
    ax.axhline(1, color=GREY, linewidth=0.8)
    colours, highest = colours_for(results), 1.2
    for name, estimate in results.items():
        rt, colour = _of(estimate.rt, region), colours[name]
        prior = rt["mostly_prior"]
        joined = prior | prior.shift(1, fill_value=False) | prior.shift(-1, fill_value=False)
        band = {"x": rt["date"], "y1": rt["lower"], "y2": rt["upper"], "linewidth": 0}
        ax.plot(rt["date"], rt["mean"].mask(prior), color=colour, label=plain(name))
        ax.fill_between(**band, where=~prior, color=colour, alpha=0.25)
        if prior.any():
            ax.plot(rt["date"], rt["mean"].where(joined), color=colour, linestyle=":")
            hatched: dict[str, Any] = {
                "facecolor": "none",
                "edgecolor": colour,
                "hatch": "////",
                "alpha": 0.4,
            }
            ax.fill_between(**band, where=joined, label="Mostly the prior", **hatched)
        highest = max(highest, rt["upper"].quantile(0.98), rt["upper"].tail(14).max())
    for number, (name, curve) in enumerate(beside.items()):
        own, style = _of(curve, region), ("--", "-.")[number % 2]
        ax.plot(own["date"], own["mean"], style, color="black", linewidth=1.1, label=plain(name))
    if ax.dataLim.y1 > 1.5 * highest:  # a first few wild days must not flatten the rest
        ax.dataLim.y1 = 1.5 * highest
        ax.autoscale_view()


def _draw_counts(ax: Axes, fitted: pd.DataFrame) -> None:
    dates, days = fitted["date"], fitted["days"]
    ax.plot(dates, fitted["count"] / days, ".", color=OBSERVED, markersize=4, label="Reported")
    ax.plot(dates, fitted["expected"] / days, color=MODEL, linewidth=1, label="Expected")


def _draw_forecast(
    ax: Axes, fitted: pd.DataFrame, forecast: pd.DataFrame, later: pd.Series | None
) -> None:
    fan = forecast.pivot(index="end_date", columns="quantile", values="value")
    ends = pd.date_range(end=fan.index[0], periods=13, freq="7D")
    week = np.searchsorted(ends, fitted["date"])
    totals = fitted[["count", "days"]].groupby(week).sum().drop(0, errors="ignore")
    totals = totals[totals["days"] >= 5]  # fewer days say too little of their week
    weekly = 7 * totals["count"] / totals["days"]
    ax.plot(ends[totals.index], weekly, "o-", color=OBSERVED, markersize=3, label="Reported")
    for lower, upper, alpha in ((0.025, 0.975, 0.25), (0.25, 0.75, 0.55)):
        style: dict[str, Any] = {
            "linewidth": 7,
            "alpha": alpha,
            "label": f"{upper - lower:.0%} interval",
        }
        ax.vlines(fan.index, fan[lower], fan[upper], color=MODEL, **style)
    ax.plot(fan.index, fan[0.5], "_", color=MODEL, markersize=11, mew=2, label="Median forecast")
    if later is not None:
        outcome = later.rolling(7).sum().reindex(fan.index)
        ax.plot(fan.index, outcome, "x", color="black", label="Reported later")
