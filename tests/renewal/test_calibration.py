import numpy as np
import pandas as pd
import pytest

from epibook.sources import data_path
from epibook.studies.south_africa import (
    Parameters,
    calibrate,
    calibration_summary,
    fit_model,
    practice_data,
    project,
)


@pytest.fixture(scope="module")
def stored():
    return pd.read_csv(data_path("calibration", "south-africa.csv"))


def test_the_stored_calibration_has_even_ranks_and_honest_intervals(stored):
    summary = calibration_summary(stored)
    assert stored["epidemic"].nunique() >= 200
    assert summary["p_value"].min() > 0.01 / len(summary)
    assert stored["covered_95"].mean() == pytest.approx(0.95, abs=0.02)
    assert stored["covered_50"].mean() == pytest.approx(0.5, abs=0.04)


def test_the_stored_calibration_comes_from_this_code(stored):
    calls = []
    fresh = calibrate(2, progress=lambda *call: calls.append(call))
    assert calls == [(1, 2), (2, 2)]
    np.testing.assert_allclose(fresh["truth"], stored["truth"][: len(fresh)], rtol=1e-5)
    # Another machine draws other chains; the difference of two ranks has a deviation of 7 at most.
    np.testing.assert_allclose(fresh["rank"], stored["rank"][: len(fresh)], atol=28)


def test_the_summary_notices_intervals_that_are_too_narrow(stored):
    stretched = stored.assign(rank=(50 + 2 * (stored["rank"] - 50)).clip(0, 99))
    assert calibration_summary(stretched)["p_value"].max() < 1e-6


def test_the_fit_recovers_the_truth_behind_the_practice_data():
    p, practice = Parameters(), practice_data(seed=1)
    fit = fit_model(practice.data.until(p.last_day).grouped(p.pooling), seed=1, draws=500, rounds=1)
    recovery = practice.recovery(project(fit), p.pooling)
    assert len(recovery) == 10
    assert recovery["covered"].sum() >= 8
    assert "Simulated" in practice.data.place
