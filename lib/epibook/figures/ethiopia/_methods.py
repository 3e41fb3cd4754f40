"""Figures of the design, the data and the model's parts."""

from collections.abc import Mapping
from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from ...contacts import ContactMatrix, group_size_needed
from ...epidemics import Epidemic, GenerationTime, Growth
from ...studies.ethiopia import ALL_SITES
from .._matrices import matrix_panels
from .._theme import MODEL, OBSERVED, PALETTE, date_axis, described, new_figure, percent_axis
from ._marks import dots, legend, shortened, site_colours

_GROUPINGS = {
    "age_group": "Age",
    "sex": "Sex",
    "occupation": "Occupation",
    "site": "Site",
    "day": "Day",
}
_MOST_GROUPS = 12


def sample_size_curves(effect: float, *, groups: int, group_size: int) -> Figure:
    """People needed in each group against effect size, at four powers, with the design marked."""
    figure, ax = new_figure(height=3.2)
    effects = effect * np.linspace(0.65, 2, 40)
    for power in (0.95, 0.9, 0.8, 0.7):
        sizes = [group_size_needed(f, groups=groups, power=power) for f in effects]
        ax.plot(effects, sizes, label=f"Power {power:.0%}")
    ax.axhline(group_size, color="0.4", ls="--", lw=1)
    ax.plot(effect, group_size, "o", color="black", label="The design")
    ax.set(xlabel="Effect size f", ylabel="People in each group", ylim=(0, None))
    ax.legend()
    return described(
        figure,
        "Four curves of people needed, one for each power, fall steeply as the effect grows.",
    )


def contact_means(patterns: pd.DataFrame) -> Figure:
    """Mean daily contacts in the twelve largest groups of each grouping of `contact_patterns`."""
    tables = {
        name: rows.loc[rows["participants"].nlargest(_MOST_GROUPS).index.sort_values()]
        for name, rows in patterns.groupby("grouping", sort=False)
    }
    sizes = [len(rows) + 0.4 for rows in tables.values()]
    height = 0.6 + 0.17 * sum(sizes) + 0.3 * len(sizes)
    figure, axes = new_figure(
        len(sizes), height=height, height_ratios=sizes, sharex=True, squeeze=False
    )
    for ax, (name, rows) in zip(axes.flat, tables.items(), strict=True):
        dots(ax, rows.set_index("group"), MODEL)
        ax.set_title(_GROUPINGS[name])
    ax.set(xlabel="Contacts listed a day", xlim=(0, None))
    return described(
        figure, "A dot and an interval for the mean daily contacts of each group of participants."
    )


def age_structure(shares: pd.DataFrame, sites: list[str]) -> Figure:
    """Each site's age distribution over the whole population's, from `Fieldwork.age_shares`."""
    figure, ax = new_figure(height=3)
    colours = site_colours(sites)
    ax.bar(shares.index, shares.iloc[:, -1], color="0.85")
    for site, colour in colours.items():
        ax.plot(
            shares.index, shares[site], "o--" if site == ALL_SITES else "o-", color=colour, lw=1
        )
    ax.set(xlabel="Age (years)", ylabel="Share of people")
    ax.tick_params(axis="x", rotation=90 * (len(shares) > 10))
    percent_axis(ax.yaxis)
    legend(figure, colours | {shares.columns[-1]: "0.85"})
    return described(
        figure,
        "Grey bars give the whole population's share in each age group, and a line each site's.",
    )


def site_heat_maps(matrices: Mapping[str, ContactMatrix]) -> Figure:
    """Each site's matrix on one square-root scale, so that school does not hide the rest."""
    figure = matrix_panels({fill(shortened(site), 17): m for site, m in matrices.items()})
    scale = PowerNorm(0.5, 0, max(matrix.rates.max() for matrix in matrices.values()))
    for ax in figure.axes:
        for image in ax.images:
            image.set_norm(scale)
    return described(
        figure,
        "A heat map of contacts by age for each site and for all sites, on one colour scale.",
    )


def generation_times(model: GenerationTime, serial: GenerationTime) -> Figure:
    """The density of the model's generation time, and of the serial interval."""
    figure, ax = new_figure(height=2.8)
    days = np.linspace(0, 4 * max(model.mean_days, serial.mean_days), 400)
    for law, colour, name in ((serial, OBSERVED, "Serial interval"), (model, MODEL, "Model")):
        ax.plot(days, np.gradient(law.cdf(days), days), color=colour, label=name)
    ax.set(
        xlabel="Days since infection", ylabel="Density (per day)", ylim=(0, None), xlim=(0, None)
    )
    ax.legend()
    return described(
        figure, "Two densities over the days since infection: generation time and serial interval."
    )


def case_growth(cases: pd.Series, growth: Growth, regressions: pd.DataFrame) -> Figure:
    """Daily cases around the fitted window, beside R under each of `compare_regressions`."""
    figure, (left, right) = new_figure(1, 2, height=3.2, width_ratios=[3, 2])
    first, last = growth.fitted.index[[0, -1]]
    shown = cases[first - pd.Timedelta(days=45) : last + pd.Timedelta(days=14)]
    inside = (shown.index >= first) & (shown.index <= last)
    left.bar(shown.index, shown, width=1, lw=0, color=np.where(inside, OBSERVED, "0.78"))
    left.plot(growth.fitted, color=MODEL)
    left.set(title="Cases and the fitted growth", ylabel="Cases reported a day")
    date_axis(left)
    dots(right, regressions, PALETTE[0])
    right.set(title="R, by regression", xlabel="Reproduction number")
    return described(
        figure, "Daily cases under a fitted exponential curve, beside seven estimates of R."
    )


def three_routes(final_size: float, solved: Epidemic, runs: Epidemic) -> Figure:
    """The share ever infected in stochastic runs and the differential equations, and its limit."""
    figure, ax = new_figure(height=3.2)
    smooth, rough = solved.overall_incidence.cumsum(), runs.overall_incidence.cumsum(axis=1)
    ax.plot(rough.T, color=PALETTE[5], lw=0.5, alpha=0.5)
    ax.plot([], color=PALETTE[5], lw=1, label="Stochastic runs")
    ax.plot(smooth, color="black", label="Differential equations")
    ax.axhline(final_size, color=OBSERVED, ls="--", label="Final-size equation")
    end = min(1.2 * np.searchsorted(smooth, 0.999 * smooth[-1]) + 5, len(smooth))
    ax.set(xlabel="Day", ylabel="Infected so far", xlim=(0, end), ylim=(0, None))
    percent_axis(ax.yaxis)
    ax.legend(loc="lower right")
    return described(
        figure, "Thin curves of cumulative infection surround a smooth one, under the final size."
    )
