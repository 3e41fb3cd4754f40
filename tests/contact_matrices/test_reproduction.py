"""From the real sources to the supplement's figures and the authors' matrices."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from epibook import InputError
from epibook.contacts._factors import work_factor
from epibook.contacts._grid import relative_error
from epibook.studies import contact_matrices as study
from epibook.studies.contact_matrices._expected import authors_rates, published_matrices

pytestmark = pytest.mark.sources


@pytest.fixture(scope="module")
def diaries():
    return study.read_polymod()


@pytest.fixture(scope="module")
def countries():
    return study.read_countries()


@pytest.fixture(scope="module")
def fits(diaries):
    return study.fit_surveys(diaries, seed=1, draws=150)


@pytest.fixture(scope="module")
def households(diaries, countries):
    return study.project_households(diaries, countries, seed=1)


@pytest.fixture(scope="module")
def estimates(fits, households, countries):
    return study.project(fits, households, countries)


@pytest.fixture(scope="module")
def corrected():
    return study.read_polymod(as_published=False)


def test_the_diaries_that_remain(diaries):
    assert len(diaries) == 7238
    assert diaries.contacts.sum(axis=(0, 2)).tolist() == [25_932, 17_999, 20_721, 34_193]
    assert diaries.exposure[:, 1:3, 0].sum(axis=0).tolist() == [1984, 1954]


def test_the_published_figures_get_honest_verdicts(diaries, fits, households, countries, estimates):
    blind = study.project(fits, households, countries, blind=True)
    tables = {
        "left_out": study.leave_one_out(households, countries),
        "journal": study.agreement(estimates),
        "surveys": study.validate_surveys(estimates),
        "fumanelli": study.validate_fumanelli(estimates, blind, diaries),
    }
    scores = study.score_study(diaries, fits, households, **tables)
    verdicts = {score.target: score.status for score in scores}
    expected = {
        "POLYMOD": "reproduced",
        "Pooled": "reproduced",
        "Rates of six": "reproduced",
        "Leave-one-out": "reproduced",
        "survey in Kenya": "reproduced",
        "against the published": "calibrated",
        "Germany and the Netherlands": "differs",
        "survey in Peru": "differs",
    }
    for words, status in expected.items():
        assert {v for t, v in verdicts.items() if words in t and "Fumanelli" not in t} == {status}
    census = tables["fumanelli"].eval("wins = blind > fumanelli").groupby("setting", sort=False)
    assert [s.computed for s in scores if "Fumanelli" in s.target] == census["wins"].sum().tolist()
    assert 0.92 < tables["left_out"]["correlation"].median() < 0.96
    assert tables["left_out"]["equal_weights"].median() == pytest.approx(0.853, abs=0.002)

    withdrawn = study.score_study(replace(diaries, as_published=False), fits, households, **tables)
    judged = [score for score in withdrawn if score.status in ("reproduced", "calibrated")]
    assert {score.tolerance for score in judged} == {0}  # the counts alone


def test_the_pooled_chains_mix_well(diaries):
    fit = study.fit_rates(diaries, seed=1)
    assert fit.diagnostics.median_ess > 1000
    assert not fit.diagnostics.shortfalls()


def test_the_authors_rates_need_the_one_year_slip(corrected):
    rates = study.fit_smoothed(corrected, prior_sd=np.inf).rates[:, :16, :16]
    assert min(map(relative_error, rates, authors_rates()["pooled"])) > 0.08


def test_the_work_factor_is_exact_where_we_have_the_authors_input(countries):
    rates, codes = authors_rates(), countries.table.index
    ours = work_factor(countries.participation, as_published=True)
    ours *= [rates.get(code, rates["pooled"])[1] for code in codes]
    errors = np.array(list(map(relative_error, ours, published_matrices()[:, 1])))
    assert set(codes[errors > 1e-4]) == {"CHN", "KEN"}


def test_corrected_homes_match_the_diaries(corrected, countries):
    britain = corrected.by_country()["GBR"]
    fit = study.fit_rates(britain, seed=1, draws=100)
    households = study.project_households(corrected, countries, seed=1, draws=50)
    estimates = study.project({"pooled": fit, "GBR": fit}, households, countries)
    home = study.contact_matrix("GBR", "home", estimates=estimates).rates
    assert_allclose(home.sum(axis=1)[:14], britain.mean_contacts()[0].sum(axis=1)[:14], rtol=0.1)


def test_fits_and_households_of_two_methods_do_not_mix(fits, households, countries):
    with pytest.raises(InputError, match="as_published"):
        study.project(fits, replace(households, as_published=False), countries)


def test_no_donor_borrows_from_itself_and_taiwan_borrows_equally(households, countries):
    assert_allclose(households.weights.sum(axis=2), 1)
    donors = countries.table.index.get_indexer(households.donors)
    assert not households.weights[donors, :, range(17)].any()
    assert_allclose(households.weights[countries.table.index.get_loc("TWN")], 1 / 17)


def test_the_fitted_model_follows_the_diaries(diaries, fits, households, countries):
    blind = study.project(fits, households, countries, blind=True)
    table = study.validate_polymod(diaries, fits, blind)
    assert len(table) == 8 * 4 * 16
    fitted, projected = (table[name].corr(table["observed"]) for name in ("fitted", "projected"))
    assert fitted > 0.98 > projected > 0.6


def test_the_clusters_join_every_country_with_indicators(countries):
    names = study.cluster_countries(countries)[["first", "second"]].stack()
    assert set(countries.table.index) - set(names) == {"TWN"}
    assert names.is_unique


@pytest.mark.parametrize(
    ("code", "immunity", "expected"),
    [
        ("DEU", False, [0.481, 0.365, 0.384, 0.310]),
        ("DEU", True, [0.314, 0.189, 0.209, 0.131]),
        ("ZAF", False, [0.484, 0.240, 0.146, 0.418]),
    ],
)
def test_attack_rates_on_the_journals_matrices(estimates, code, immunity, expected):
    journal = replace(estimates, matrices=published_matrices())
    table = study.compare_countries(journal, r0=[1.5], immunity=immunity)
    assert_allclose(table.loc[table["iso3"] == code, "attack_rate"], expected, atol=0.002)


def test_the_steps_lead_from_one_method_to_the_other():
    steps = study.correction_steps(seed=1, draws=20).set_index("step")
    before, after = (study.load_estimates(as_published=flag) for flag in (True, False))
    ends = study.agreement(after, before).query("setting == 'all'")
    assert_allclose(
        steps["contacts"].iloc[[0, -1]],
        ends[["reference_contacts", "contacts"]].mean(),
        rtol=0.02,
    )
    assert (steps["moved"].iloc[1:] > 0).all()
    assert (steps["contacts"].diff()[["Arithmetic means", "Visitors"]] > 0).all()


def test_annex_c_has_all_25_countries(estimates):
    table = study.annex_c_correlations(estimates).set_index("iso3")
    assert len(table) == 25
    assert set(table.median().nlargest(2).index) == {"work", "school"}  # as the supplement says


def test_the_recipe_of_2021_is_near_the_authors_matrices():
    table = study.agreement_with_2021(study.inputs_for("practice"))
    typical = table.groupby("setting")[["correlation", "error"]].median()
    assert table["iso3"].nunique() == 177
    assert typical["correlation"].drop("home").min() > 0.9
    assert typical.loc["home", "correlation"] > 0.8  # the authors' visitors ignore the ages
    assert typical.loc["all", "error"] < 0.25


def test_the_intervals_hold_surveys_that_were_left_out():
    _, surveys = study.validate_years(study.inputs_for("practice"), seed=2020)
    assert len(surveys) == 15
    assert surveys.filter(like="_held").mean().min() > 0.85
