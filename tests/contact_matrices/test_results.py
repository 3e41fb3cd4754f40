"""Each result's display, tidy table and default figure."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

import epibook
from epibook.contacts import Households, fit_rates
from epibook.studies import contact_matrices as study


@pytest.fixture(scope="module")
def kenya():
    estimates = study.load_estimates()
    return study.setting_matrices("Kenya", estimates=estimates, age_limits=[0, 18], draws=50)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def test_a_place_says_what_was_assumed(kenya):
    assert all(words in repr(kenya) for words in ("ILO", "cut them at 18", "80 and over"))
    assert not study.setting_matrices("Peru", estimates=study.load_estimates()).warnings


def test_tidy_tables_hold_the_matrices_the_right_way_round(kenya):
    keys = ["setting", "participant_age", "contact_age"]
    cell = kenya.to_tidy().set_index(keys).loc["home", "18+", "0-17"]
    assert cell["lower"] < cell["contacts"] == kenya["home"].rates[1, 0] < cell["upper"]
    estimates, peru = study.load_estimates(), epibook.contact_matrix("Peru", "work")
    world = estimates.to_tidy().set_index(["iso3", *keys])["contacts"]
    assert world["PER", "work", "20-24", "40-44"] == peru.rates[4, 8]
    assert_allclose(estimates.mean_contacts().at["PER", "work"], peru.mean_contacts())


def test_scenarios_with_no_epidemic_are_named_in_the_figure(kenya):
    effects = study.run_scenarios(kenya, r0=[0.9, 3])
    stopped, spreading = epibook.plot(effects)
    assert "School closure" in stopped.texts[0].get_text()
    assert not spreading.texts
    assert "unverified" in repr(effects)
    assert "nan" not in repr(effects)


def test_every_result_shows_and_draws_itself(simulated, kenya):
    diaries = simulated[0].subset(np.arange(0, 7000, 10))
    fit, homes = fit_rates(diaries, seed=1, draws=20), np.ones((1, 16, 16))
    households = Households(("PER",), homes, homes, homes, homes, True)
    assert repr(diaries).startswith("Simulated data")
    assert "Take more draws" in repr(fit)
    for result in (diaries, fit, households, study.load_estimates(), kenya):
        assert len(result.to_tidy())
        assert "<table" in result._repr_html_()
        assert all(ax.has_data() for ax in np.ravel(epibook.plot(result)))
    _, axes = plt.subplots(1, 4)
    assert list(epibook.plot({"One": kenya, "Other": kenya}, axes)) == list(axes)
