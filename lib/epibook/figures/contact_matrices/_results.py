"""The projected matrices, their validation and the epidemics on them."""

import math
import textwrap
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...contacts import ContactMatrix
from ...inference import summarise
from ...inputs import country_name
from ...studies.contact_matrices import Estimates
from .._matrices import draw_matrix, matrix_panels
from .._theme import MODEL, OBSERVED, PALETTE, new_figure, percent_axis, plain
from ._axes import age_edges, fixed_grid, legend_above, middles

_LINE_STYLES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))


def setting_panels(matrices: Mapping[str, ContactMatrix]) -> Figure:
    """A place's matrices by setting, each on its own colour scale."""
    titled = {_title(setting): matrix for setting, matrix in matrices.items()}
    return matrix_panels(titled, same_scale=False)


def contacts_by_age(versions: Mapping[str, Mapping[str, ContactMatrix]]) -> Figure:
    """Daily contacts by age and setting, for each named set of matrices, with 95% intervals."""
    settings = list(next(iter(versions.values())))
    figure, axes = new_figure(1, len(settings), height=2.9, sharey=True, squeeze=False)
    for (name, matrices), colour, style in zip(
        versions.items(), PALETTE, _LINE_STYLES, strict=False
    ):
        for ax, setting in zip(axes.flat, settings, strict=True):
            totals = summarise(np.atleast_2d(matrices[setting].rates.sum(axis=-1)))
            edges = age_edges(matrices[setting].bands.labels)
            line = {"color": colour, "linestyle": style, "label": plain(name), "linewidth": 1.3}
            ax.stairs(totals["mean"], edges, baseline=None, **line)
            ax.stairs(
                totals["upper"], edges, baseline=totals["lower"], fill=True, fc=colour, alpha=0.25
            )
            ax.set_title(_title(setting))
    axes.flat[0].set(ylabel="Contacts a day", ylim=(0, None))
    legend_above(figure, axes.flat[0])
    figure.supxlabel("Age (years)")
    return figure


def validation_panels(table: pd.DataFrame, *, columns: int) -> Figure:
    """Surveyed against modelled contacts by age, from `validate_polymod` or `validate_surveys`."""
    panels = table.groupby(["iso3", "setting"], sort=False)
    rows = math.ceil(len(panels) / columns)
    height = 0.8 + rows * (1.05 if rows > 4 else 1.75)
    labels = "Age of participant (years)", "Contacts a day"
    figure, axes = fixed_grid(rows, columns, height=height, top=0.6, labels=labels, sharex=True)
    for ax, ((code, setting), ages) in zip(axes.flat, panels, strict=False):
        edges = age_edges(ages["age"])
        centres = middles(edges)
        # One outline with gaps draws far faster than a patch for each bar.
        sides = np.column_stack([edges[:-1] + 0.3, edges[1:] - 0.3]).ravel()
        heights = np.column_stack([ages["observed"].fillna(0), 0 * centres]).ravel()
        ax.fill_between(sides, heights, step="post", color="0.8", lw=0, label="Survey")
        ax.vlines(centres, ages["lower"], ages["upper"], color="0.4", linewidth=0.7)
        if "fitted" in ages:
            ax.plot(centres, ages["fitted"], "o", color=MODEL, markersize=2.5, label="Fitted model")
        ax.plot(centres, ages["projected"], "^", color=OBSERVED, markersize=3, label="Projection")
        title = country_name(code) if setting == "all" else f"{country_name(code)}, {setting}"
        ax.locator_params("y", nbins=4 if rows < 5 else 2, integer=True)
        ax.set_title(title, size=8.5, weight="normal", y=1, pad=3)
        ax.set(ylim=(0, None), xticks=range(0, 81, 20))
    legend_above(figure, axes.flat[0])
    return figure


def homes_and_ages(homes: Mapping[str, ContactMatrix]) -> Figure:
    """Countries' matrices at home, each under its population's age profile."""
    figure, (above, below) = new_figure(
        2, len(homes), height=4.2, height_ratios=[1, 2], sharey="row"
    )
    largest = max(matrix.rates.max() for matrix in homes.values())
    for profile, ax, (name, matrix) in zip(above, below, homes.items(), strict=True):
        people = matrix.people / matrix.people.sum()
        profile.stairs(people, age_edges(matrix.bands.labels), fill=True, color=MODEL)
        profile.set(title=plain(name), xlabel="Age (years)", xmargin=0)
        percent_axis(profile.yaxis)
        image = draw_matrix(ax, matrix, largest)
        ax.label_outer()
    above[0].set_ylabel("Share of people")
    figure.colorbar(image, ax=below, shrink=0.8, label="Contacts a day at home")
    return figure


def agreement_strips(table: pd.DataFrame) -> Figure:
    """Each country's correlation and error by setting, from `agreement`."""
    figure, axes = new_figure(1, 2, height=2.9, sharey=True)
    settings = list(table["setting"].unique())
    for ax, column in zip(axes, ("correlation", "error"), strict=True):
        for row, setting in enumerate(settings):
            values = table.loc[table["setting"] == setting, column]
            spread = row + np.linspace(-0.3, 0.3, len(values))
            ax.plot(values, spread, ".", color=MODEL, alpha=0.5, markersize=4)
            ax.vlines(values.median(), row - 0.4, row + 0.4, color=OBSERVED, zorder=3)
    axes[0].set_yticks(range(len(settings)), list(map(_title, settings)))
    axes[0].invert_yaxis()
    axes[0].set_xlabel("Correlation over the cells")
    axes[1].set_xlabel("Error, as a share of the published contacts")
    percent_axis(axes[1].xaxis)
    return figure


def attack_rate_curves(outcomes: pd.DataFrame) -> Figure:
    """Attack rates by age and scenario, a panel for each R0, from `compare_scenarios`."""
    by_r0 = outcomes[outcomes["age"] != "all"].groupby("r0")
    figure, axes = new_figure(1, len(by_r0), height=3.5, sharey=True, squeeze=False)
    for ax, (r0, scenarios) in zip(axes.flat, by_r0, strict=True):
        groups = scenarios.groupby("scenario", sort=False)
        for (name, rows), colour, style in zip(groups, PALETTE, _LINE_STYLES, strict=False):
            edges = age_edges(rows["age"])
            line = {"color": colour, "linestyle": style, "label": name, "linewidth": 1.5}
            ax.stairs(rows["attack_rate"], edges, baseline=None, clip_on=False, **line)
            if rows["lower"].notna().any():
                ax.stairs(
                    rows["upper"], edges, baseline=rows["lower"], fill=True, fc=colour, alpha=0.2
                )
        ax.set(title=f"$R_0$ = {r0:g}", xlabel="Age (years)")
    highest = outcomes[["attack_rate", "upper"]].max(axis=None)
    axes.flat[0].set(ylabel="Share infected", ylim=(0, max(1.05 * highest, 0.05)))
    percent_axis(axes.flat[0].yaxis)
    legend_above(figure, axes.flat[0], columns=4 if len(groups) < 5 else 3)
    return figure


def reduction_by_youth(outcomes: pd.DataFrame, estimates: Estimates) -> Figure:
    """Infections averted against each country's share under 20, from `compare_countries`."""
    young = pd.Series(estimates.age_shares[:, :4].sum(axis=1), estimates.countries.index)
    _, *scenarios = outcomes.groupby("scenario", sort=False)
    figure, axes = new_figure(1, len(scenarios), height=2.9, sharex=True, sharey=True)
    for ax, (name, rows), colour in zip(axes, scenarios, PALETTE[1:], strict=False):
        ax.plot(young[rows["iso3"]], rows["reduction"], ".", color=colour, alpha=0.7)
        ax.set_title(textwrap.fill(str(name), 16))
    percent_axis(axes[0].xaxis)
    percent_axis(axes[0].yaxis)
    axes[0].set_ylabel("Infections averted")
    figure.supxlabel("Share of the population under 20")
    return figure


def _title(setting: str) -> str:
    return "All settings" if setting == "all" else setting.capitalize()
