"""Contact matrices as heat maps."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from ..contacts import ContactMatrix
from ._theme import SEQUENTIAL, axes_for, described, new_figure, plain

_MOST_LABELS = 8


def draw_matrix(ax: Axes, matrix: ContactMatrix, vmax: float | None = None) -> AxesImage:
    """Draw a matrix as it is printed, with the youngest at the top left. Unknown cells are grey."""
    colours = SEQUENTIAL.with_extremes(bad="0.75")
    image = ax.imshow(matrix.to_frame(), cmap=colours, vmin=0, vmax=vmax)
    labels = matrix.bands.labels
    step = math.ceil(len(labels) / _MOST_LABELS)
    ticks = range(0, len(labels), step)
    ax.set_xticks(ticks, labels[::step], rotation=90)
    ax.set_yticks(ticks, labels[::step])
    ax.set(xlabel="Age of contact (years)", ylabel="Age of participant (years)")
    return image


def plot_matrix(
    result: ContactMatrix | Mapping[str, ContactMatrix],
    ax: Any,
    *,
    same_scale: bool = True,
    label: str = "Contacts a day",
) -> Any:
    matrices = {"": result} if isinstance(result, ContactMatrix) else result
    rows, columns, height = _layout(len(matrices))
    if ax is not None:
        return _draw_panels(axes_for(ax, 1, len(matrices)), matrices, same_scale, label)
    return _draw_own(axes_for(None, rows, columns, height=height), matrices, same_scale, label)


def matrix_panels(
    matrices: Mapping[str, ContactMatrix],
    *,
    same_scale: bool = True,
    label: str = "Contacts a day",
) -> Figure:
    """Matrices side by side under their titles, on one colour scale or each on its own."""
    rows, columns, height = _layout(len(matrices))
    figure, axes = new_figure(rows, columns, height=height)
    _draw_own(axes, matrices, same_scale, label)
    return figure


def _layout(count: int) -> tuple[int, int, float]:
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    return rows, columns, 0.6 + rows * (2.3 if columns == 3 else 2.9)


def _draw_own(
    axes: Any, matrices: Mapping[str, ContactMatrix], same_scale: bool, label: str
) -> Any:
    """Fill a figure that holds nothing else, so that its panels can share their labels."""
    panels = np.ravel(axes)
    figure = panels[0].figure
    figure.set_layout_engine("compressed")  # square panels would otherwise lose their titles
    _draw_panels(
        axes, matrices, same_scale, label if same_scale or np.shape(axes)[-1:] != (3,) else ""
    )
    if len(matrices) > 1:
        figure.supxlabel(panels[0].get_xlabel())
        figure.supylabel(panels[0].get_ylabel())
        for ax in panels:
            ax.set(xlabel="", ylabel="")
    for ax in panels[len(matrices) :]:
        ax.set_axis_off()
    return axes


def _draw_panels(
    axes: Any, matrices: Mapping[str, ContactMatrix], same_scale: bool, label: str
) -> Any:
    panels = list(np.ravel(axes))
    largest = max(matrix.to_frame().fillna(0).to_numpy().max() for matrix in matrices.values())
    for ax, (title, matrix) in zip(panels, matrices.items(), strict=False):
        image = draw_matrix(ax, matrix, largest if same_scale else None)
        ax.set_title(plain(title))
        if not same_scale:
            ax.figure.colorbar(image, ax=ax, shrink=0.7, label=label)
    if same_scale:
        ax.figure.colorbar(image, ax=panels, shrink=0.8 if len(panels) < 4 else 0.55, label=label)
    names = f": {', '.join(map(str, matrices))}" if len(matrices) > 1 else ""
    return described(axes, f"Heat map of contacts by the ages of participant and contact{names}.")
