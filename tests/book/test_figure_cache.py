"""A figure is drawn once, and any change to it is drawn afresh."""

import time

import matplotlib.pyplot as plt
import pytest
from matplotlib.dates import MonthLocator

import epibook
from epibook.figures import _png


def figure(rate=8, change=lambda ax: None):
    ax = epibook.plot(epibook.ContactMatrix([[rate, 3], [1, 4]], [0, 20]))
    change(ax)
    plt.close(ax.figure)
    return ax.figure


def test_an_equal_figure_comes_from_the_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("EPIBOOK_CACHE", str(tmp_path))
    drawn = _png._drawn(figure())
    assert _png.as_png(figure()) == drawn
    monkeypatch.setattr(_png, "_drawn", lambda figure: pytest.fail("drawn again"))
    assert _png.as_png(figure()) == drawn


def test_a_date_axis_is_the_same_a_second_later():
    def dated():
        return figure(change=lambda ax: ax.xaxis.set_major_locator(MonthLocator()))

    before = _png.fingerprint(dated())
    time.sleep(1.1)
    assert _png.fingerprint(dated()) == before
    quarters = figure(change=lambda ax: ax.xaxis.set_major_locator(MonthLocator(interval=3)))
    assert _png.fingerprint(quarters) != before


def test_every_change_gives_another_fingerprint():
    changes = [
        lambda ax: None,
        lambda ax: ax.set_title("Title"),
        lambda ax: ax.set_xlim(0, 5),
        lambda ax: ax.images[0].set_cmap("grey"),
        lambda ax: ax.figure.set_size_inches(3, 3),
        lambda ax: ax.tick_params(rotation=10),
    ]
    figures = [figure(8 + 1e-9), *(figure(change=change) for change in changes)]
    assert len(set(map(_png.fingerprint, figures))) == len(figures)


def test_a_figure_that_cannot_be_described_is_still_drawn():
    odd = figure(change=lambda ax: ax.xaxis.set_major_formatter(lambda value, _: "x"))
    assert _png.as_png(odd).startswith(b"\x89PNG")
