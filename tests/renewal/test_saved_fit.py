import zipfile
from dataclasses import asdict
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal, assert_equal

from epibook import InputError
from epibook.epidemics import GammaDelay
from epibook.renewal import Fit, Model, Priors, Scenario, project
from epibook.sources import read_archive, write_archive
from tests.renewal.invented import DATES, TRUE

# The invented truth, saved by the first release. Users hold such files: never write it again.
VERSION_1 = Path(__file__).with_name("fit-version-1.zip")


def test_a_saved_fit_runs_new_scenarios_with_no_refit(fit, tmp_path):
    fit.save(tmp_path / "fit.zip")
    reopened = Fit.load(tmp_path / "fit.zip")
    assert (reopened.setting.model, reopened.diagnostics) == (fit.setting.model, fit.diagnostics)
    pd.testing.assert_frame_equal(reopened.setting.regions, fit.setting.regions)
    before, after = (
        project(one, Scenario("Open", scale=0.2), until="2020-08-01", draws=50)
        for one in (fit, reopened)
    )
    assert_array_equal(before.deaths, after.deaths)


def test_another_version_or_another_file_is_refused(fit, tmp_path):
    path = tmp_path / "fit.zip"
    fit.save(path)
    assert read_archive(path)["version"] == 1
    write_archive(path, read_archive(path) | {"version": 2})
    with pytest.raises(InputError, match="format version 2"):
        Fit.load(path)
    write_archive(path, [1, 2])
    with pytest.raises(InputError, match="not a saved fit"):
        Fit.load(path)


def test_a_saved_fit_names_no_class_or_module(fit, tmp_path):
    fit.save(tmp_path / "fit.zip")
    with zipfile.ZipFile(tmp_path / "fit.zip") as archive:
        for name in archive.namelist():
            assert b"epibook." not in archive.read(name)
        assert b'"record"' not in archive.read("index.json")


def test_a_fit_saved_in_version_1_still_opens_and_projects():
    assert read_archive(VERSION_1)["version"] == 1
    old = Fit.load(VERSION_1)
    assert old.setting.model == Model(
        start_deaths=7, onset_to_death=GammaDelay(18.8, 0.4), priors=Priors(r0_mean=3.0)
    )
    assert (old.setting.names, old.setting.end) == (["North", "South", "East"], DATES[-1])
    assert (old.diagnostics.min_ess, old.several_modes) == (1, False)
    assert_equal(asdict(old.draws), asdict(TRUE))
    opened = project(old, Scenario("Open", scale=0.5), until="2020-08-01")
    assert_allclose(opened.total_deaths()["mean"], [34019.9, 37455.2, 14943.8, 86418.9], rtol=1e-4)
