"""Headline results across the runs of a sweep."""

import math

import pandas as pd
from matplotlib.figure import Figure

from ._theme import PALETTE, new_figure, plain


def compare_runs(settings: pd.DataFrame, results: pd.DataFrame) -> Figure:
    """A panel a result, against the parameter that varies most, with colours for the rest."""
    numeric = settings.select_dtypes("number")
    candidates = settings if numeric.empty else numeric
    across = (
        settings.index.to_series() if settings.empty else settings[candidates.nunique().idxmax()]
    )
    others = settings.drop(columns=across.name, errors="ignore")
    series = pd.Series(
        [
            ", ".join(f"{name} {value}" for name, value in row.items())
            for _, row in others.iterrows()
        ],
        index=settings.index,
    )
    columns = min(results.shape[1], 2)
    rows = math.ceil(results.shape[1] / columns)
    figure, grid = new_figure(rows, columns, height=0.8 + 2.4 * rows, squeeze=False)
    positions = across.map(plain) if numeric.empty else across.sort_values()
    for ax, (name, values) in zip(grid.flat, results.items(), strict=False):
        for label, runs in positions.groupby(series, sort=False):
            ax.plot(runs, values[runs.index], "o" if numeric.empty else "o-", label=plain(label))
        ax.set(title=name, xlabel=across.name)
        ax.tick_params("x", rotation=30 if numeric.empty else 0)
    for ax in grid.flat[results.shape[1] :]:
        ax.set_axis_off()
    if 1 < series.nunique() <= len(PALETTE):
        figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure
