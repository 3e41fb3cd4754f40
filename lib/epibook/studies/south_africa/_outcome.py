"""Projections beside the deaths that followed."""

from collections.abc import Mapping

import pandas as pd

from ...renewal import Epidemics, Fit, RegionalData, RtEstimate, project, score_forecast

FORTNIGHT_FORMATS = {
    **dict.fromkeys(["mobility_chance", "walk_chance"], ".0%"),
    **dict.fromkeys(["mobility_forecast", "walk_forecast", "reported"], ",.0f"),
}


def compare_with_outcome(
    projections: Mapping[str, Epidemics], data: RegionalData, excess: pd.Series
) -> pd.DataFrame:
    """Cumulative deaths at the end of each quarter, and on the last day that can be compared.

    Parameters
    ----------
    projections
        By name, all of one length.
    excess
        As given by `read_excess_deaths`. A week's deaths are spread evenly over its days.

    Returns
    -------
    ``date, series, mean, lower, upper``. The series "Reported" and "Excess" have no interval.
    """
    first = next(iter(projections.values()))
    last = min(first.dates[-1], data.end)
    dates = pd.date_range(first.setting.end, last, freq="QE", inclusive="right").union([last])
    days = pd.date_range(excess.index[0], periods=7 * len(excess))
    daily_excess = (excess / 7).reindex(days, method="ffill")
    rows = []
    for date in dates:
        for name, epidemics in projections.items():
            total = epidemics.total_deaths(date).iloc[-1].drop("region")
            rows.append({"date": date, "series": name, **total})
        reported = data.until(date).deaths["deaths"].sum()
        rows.append({"date": date, "series": "Reported", "mean": reported})
        if date in days:
            rows.append({"date": date, "series": "Excess", "mean": daily_excess[:date].sum()})
    return pd.DataFrame(rows)


def compare_fortnight(fit: Fit, estimate: RtEstimate, later: RegionalData) -> pd.DataFrame:
    """The report's model and the random walk, fitted to one day, beside the next 14 days' deaths.

    By region: each model's ``chance`` that Rt exceeds 1 on that day, and its ``forecast``, which
    for the walk is the sum of two weekly medians; then the deaths ``reported``.
    """
    ahead = later.until(fit.setting.end + pd.Timedelta(days=14))
    scored = score_forecast(fit, ahead, seed=estimate.seed).set_index("region")
    medians = estimate.forecast(weeks=2, quantiles=[0.5])
    columns = {
        "mobility_chance": project(fit).rt_on().set_index("region")["above_one"],
        "walk_chance": estimate.rt.groupby("region")["p_growing"].last(),
        "mobility_forecast": scored["mean"],
        "walk_forecast": medians.groupby("region")["value"].sum(),
        "reported": scored["reported"],
    }
    return pd.concat(columns, axis=1, join="inner")
