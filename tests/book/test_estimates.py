import numpy as np
import pandas as pd
import pytest

from epibook.book._estimates import Tolerance, disagreements, stage_estimate, store_estimates


@pytest.fixture
def run(tmp_path_factory):
    def make(rate=1.0, shift=0.0, seed=0):
        results = tmp_path_factory.mktemp("results")
        (results / "provenance.json").write_text("{}")
        stage_estimate(
            results, "rates", pd.DataFrame({"iso2": ["NA"], "rate": [rate]}), Tolerance()
        )
        draws = np.random.default_rng(seed).normal(shift, 1, (1000, 3))
        stage_estimate(results, "fit", {"draws": draws}, Tolerance(draws=True))
        return results

    return make


def test_the_check_allows_sampling_noise_and_nothing_more(run, tmp_path):
    store_estimates(run(), tmp_path)
    assert list(disagreements(run(seed=1), tmp_path)) == []
    assert list(disagreements(run(rate=1.01, shift=0.6), tmp_path)) == [
        "fit.npz: draws differs",
        "rates.csv: rate differs",
    ]


def test_the_check_notices_edited_missing_and_stray_files(run, tmp_path):
    store_estimates(run(), tmp_path)
    (tmp_path / "rates.csv").write_text("iso2,rate\nNA,1.00001\n")
    (tmp_path / "fit.npz").rename(tmp_path / "other.npz")
    assert list(disagreements(run(), tmp_path)) == [
        "fit.npz is missing",
        "other.npz is no longer computed",
        "rates.csv was changed after it was computed",
    ]
