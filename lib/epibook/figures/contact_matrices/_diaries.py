"""The diaries, and the model fitted to them."""

import pandas as pd
from matplotlib.figure import Figure

from ...inputs import country_name
from ...studies.contact_matrices import SETTINGS, RateFit, Truth
from .._theme import MODEL, OBSERVED, described, new_figure
from ._axes import age_edges, fixed_grid, legend_above, middles


def school_profiles(contacts: pd.DataFrame) -> Figure:
    """Whom pupils meet at school, by country, from `school_contacts`."""
    labels = "Age of contact (years)", "Contacts a day at school"
    figure, axes = fixed_grid(2, 4, height=4, top=0.8, labels=labels, sharex=True, sharey=True)
    for ax, (code, country) in zip(axes.flat, contacts.groupby("iso3"), strict=False):
        for age, rows in country.groupby("participant_age", sort=False):
            ax.plot(middles(age_edges(rows["contact_age"])), rows["contacts"], label=age)
        ax.set_title(country_name(str(code)), y=1)
    legend_above(figure, axes.flat[0], title="Age of pupil")
    return described(
        figure,
        "Contacts at school by age, with a line for each age of pupil, in each country.",
    )


def recovered_rates(fit: RateFit, truth: Truth) -> Figure:
    """Fitted rates with their intervals, against those that the diaries were simulated from."""
    figure, axes = new_figure(1, len(SETTINGS), height=2.5)
    for s, (ax, setting) in enumerate(zip(axes, SETTINGS, strict=True)):
        true = truth.rates[s].ravel()
        ax.vlines(true, fit.lower[s].ravel(), fit.upper[s].ravel(), color=MODEL, alpha=0.3, lw=0.8)
        ax.plot(true, fit.mean[s].ravel(), ".", color=MODEL, markersize=3)
        ax.axline((0, 0), slope=1, color=OBSERVED, linewidth=1)
        ax.set_title(setting.capitalize())
    figure.supxlabel("True rate (contacts a day)")
    figure.supylabel("Fitted rate")
    return described(figure, "Scatter plots of fitted against true rates, one for each setting.")


def prior_scores(scores: pd.DataFrame) -> Figure:
    """How much each prior moves the fit and how well it predicts, from `compare_priors`."""
    figure, (moved, predicted) = new_figure(1, 2, height=3.1, sharex=True)
    for size, rows in scores.groupby("participants"):
        moved.plot(rows["prior_sd"], 100 * rows["change"], "o-", label=f"{size:,} participants")
        predicted.plot(rows["prior_sd"], rows["held_out_log_likelihood"], "o-")
    moved.set(title="Change from the flat prior", ylabel="Fitted contacts moved (%)", xscale="log")
    predicted.set(title="Prediction of unseen diaries", ylabel="Log likelihood a participant")
    moved.xaxis.set_major_formatter("{x:g}")
    moved.legend(title="Fitted to")
    figure.supxlabel("Standard deviation of the prior (smaller is smoother)")
    return described(
        figure, "Change in the fit, and the score on unseen diaries, against the prior's width."
    )
