"""Means and tests of contacts, against SciPy and hand counts."""

import numpy as np
from numpy.testing import assert_allclose
from pytest import approx, fixture
from scipy import stats

from epibook.studies import ethiopia as study


@fixture(scope="module")
def people(synthetic):
    return study.count_contacts(synthetic.survey, [0, 5, 20, 60])


def test_someone_who_met_nobody_is_in_the_denominator(two_sites):
    people = study.count_contacts(two_sites.survey, [0, 20])
    assert study.mean_contacts(people)["mean"]["all"] == approx(12 / 5)
    assert study.share_outside(people)["mean"]["all"] == approx(8 / 12)


def test_small_groups_are_not_shown(two_sites):
    people = study.count_contacts(two_sites.survey, [0, 20])
    assert study.contact_patterns(people)["group"].tolist() == ["all"]
    assert study.compare_groups(people).empty


def test_the_interval_of_a_mean_is_students(people):
    women = people["contacts"][people["sex"] == "female"]
    found = study.mean_contacts(people, "sex").loc["female", ["lower", "upper"]]
    assert_allclose(found, stats.ttest_1samp(women, 0).confidence_interval())


def test_the_interval_of_a_share_matches_resampling_people(people):
    picks = np.random.default_rng(1).integers(len(people), size=(3000, len(people)))
    outside, listed = (people[name].to_numpy()[picks].sum(axis=1) for name in ("outside", "listed"))
    found = study.share_outside(people).loc["all", ["lower", "upper"]]
    assert_allclose(found, np.quantile(outside / listed, [0.025, 0.975]), atol=0.002)


def test_group_tests_match_scipy(people):
    def samples(by):
        return [rows["contacts"] for _, rows in people.groupby(by)]

    found = study.compare_groups(people).set_index("grouping")["p_value"]
    assert found["sex"] == approx(stats.ttest_ind(*samples("sex"), equal_var=False).pvalue)
    assert found["age_group"] == approx(stats.f_oneway(*samples("age_group")).pvalue)
    pairs, upper = study.compare_pairs(people, "age_group"), np.triu_indices(4, 1)
    tukey = stats.tukey_hsd(*samples("age_group"))
    assert_allclose(pairs["difference"], tukey.statistic[upper])
    assert_allclose(pairs["tukey_p"], tukey.pvalue[upper], atol=1e-9)


def test_ks_sees_a_difference_in_shape_that_means_miss(people):
    spread = people["contacts"].where(people["sex"] == "female", 12 * (people.index // 2 % 2))
    (pair,) = study.compare_pairs(people.assign(contacts=spread), "sex").itertuples()
    assert pair.ks_p < 1e-6 < 0.05 < pair.tukey_p
