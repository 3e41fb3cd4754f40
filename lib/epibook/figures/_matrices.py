"""Contact matrices as heat maps."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from ..contacts import ContactMatrix
from ._theme import SEQUENTIAL, new_figure, plain

_MOST_LABELS = 8


def draw_matrix(ax: Axes, matrix: ContactMatrix, vmax: float | None = None) -> AxesImage:
    """Draw participants' ages upwards and contacts' ages across. Unknown cells are grey."""
    colours = SEQUENTIAL.with_extremes(bad="0.75")
    image = ax.imshow(matrix.rates, origin="lower", cmap=colours, vmin=0, vmax=vmax)
    labels = matrix.bands.labels
    step = math.ceil(len(labels) / _MOST_LABELS)
    ticks = range(0, len(labels), step)
    ax.set_xticks(ticks, labels[::step], rotation=90)
    ax.set_yticks(ticks, labels[::step])
    ax.set(xlabel="Age of contact (years)", ylabel="Age of participant (years)")
    return image


def matrix_panels(
    matrices: Mapping[str, ContactMatrix],
    *,
    same_scale: bool = True,
    label: str = "Contacts a day",
) -> Figure:
    """Matrices side by side under their titles, on one colour scale or each on its own."""
    columns = 2 if len(matrices) == 4 else min(len(matrices), 3)
    rows = math.ceil(len(matrices) / columns)
    height = 0.6 + rows * (2.3 if columns == 3 else 2.9)
    figure, grid = new_figure(rows, columns, height=height, squeeze=False)
    figure.set_layout_engine("compressed")  # square panels would otherwise lose their titles
    largest = max(np.nan_to_num(matrix.rates).max() for matrix in matrices.values())
    for ax, (title, matrix) in zip(grid.flat, matrices.items(), strict=False):
        image = draw_matrix(ax, matrix, largest if same_scale else None)
        ax.set_title(plain(title))
        if len(matrices) > 1:
            figure.supxlabel(ax.get_xlabel())
            figure.supylabel(ax.get_ylabel())
            ax.set(xlabel="", ylabel="")
        if not same_scale:
            figure.colorbar(image, ax=ax, shrink=0.7, label=label if columns < 3 else None)
    for ax in grid.flat[len(matrices) :]:
        ax.set_axis_off()
    if same_scale:
        figure.colorbar(image, ax=grid, shrink=0.8 / rows**0.5, label=label)
    return figure
