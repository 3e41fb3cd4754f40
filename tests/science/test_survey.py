"""Diaries to matrices: a survey small enough to count by hand, and POLYMOD."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from epibook import InputError
from epibook.contacts import Survey, tally_contacts
from epibook.epidemics import Pathogen
from epibook.sources import read_r, source_path

PEOPLE = pd.DataFrame(
    {
        "part_id": ["ann", "bo", "cy", "di"],
        "age": [5, 15, 30, 70],
        "site": ["town", "farms", "town", "farms"],
        "weekday": [0, 6, 2, 5],
    }
)
CONTACTS = pd.DataFrame(
    [
        ("ann", 6, None, None, False, True, True),
        ("ann", 30, None, None, True, True, True),
        ("ann", None, None, None, False, True, False),
        ("bo", None, 15, 34, False, False, None),
        ("cy", 5, 60, 70, True, False, True),
    ],
    columns=["part_id", "age", "age_min", "age_max", "home", "school", "physical"],
)
SURVEY = Survey(PEOPLE, CONTACTS)


def rates(survey, setting="all", **rules):
    return tally_contacts(survey, [0, 20], **rules).matrices()[setting].rates


def random_survey(people=400):
    rng = np.random.default_rng(1)
    ids = np.repeat(np.arange(people), rng.negative_binomial(3, 0.25, people))
    contacts = {"part_id": ids, "age": rng.integers(80, size=len(ids))}
    participants = {"part_id": range(people), "age": rng.integers(80, size=people)}
    return Survey(pd.DataFrame(participants), pd.DataFrame(contacts).assign(home=True))


def test_people_who_met_nobody_count_and_an_unknown_age_costs_one_contact():
    assert_allclose(rates(SURVEY), [[0.5, 1], [0.5, 0]])


def test_each_contact_counts_in_one_setting():
    assert_allclose(rates(SURVEY, "home"), [[0, 0.5], [0.5, 0]])
    assert_allclose(rates(SURVEY, "school"), [[0.5, 0], [0, 0]])
    assert_allclose(rates(SURVEY, "other"), [[0, 0.5], [0, 0]])


def test_each_rule_reports_its_records():
    assert set(tally_contacts(SURVEY, [0, 20]).notes) == {
        "Contacts with no setting, counted as other: 1.",
        "Contacts in several settings, counted in the first of home, work and school: 1.",
        "Contacts placed at the middle of their age range: 1.",
        "Contacts left out for unknown age: 1.",
        "Participants with no contact counted, kept as zeros: 1.",
    }


def test_a_range_can_be_spread():
    assert_allclose(rates(SURVEY, "other", age_ranges="spread")[0], [0.25 / 2, 0.75 / 2])


def test_a_range_written_backwards_is_turned_round():
    survey = Survey(PEOPLE, CONTACTS[3:4].assign(age_min=34, age_max=15))
    assert_allclose(rates(survey, age_ranges="spread")[0], [0.25 / 2, 0.75 / 2])
    assert survey.notes == ("Age ranges of contacts turned to start at the younger end: 1.",)


def test_half_a_range_is_used_only_if_it_settles_the_band():
    contacts = pd.DataFrame(
        {"part_id": "ann", "age_min": [65, 10, None, None], "age_max": [None, None, 4, 40]}
    )
    tally = tally_contacts(Survey(PEOPLE[:1], contacts), [0, 20])
    assert_allclose(tally.matrices()["all"].rates[0], [1, 1])
    assert "Contacts left out for unknown age: 2." in tally.notes


def test_rules_for_unknown_ages():
    assert_allclose(rates(SURVEY, "school", missing_ages="impute")[0], [1, 0])
    assert_allclose(rates(SURVEY, missing_ages="drop-participant"), [[0, 1], [0.5, 0]])
    with pytest.raises(InputError, match="drop, impute, drop-participant"):
        rates(SURVEY, missing_ages="remove")
    with pytest.raises(InputError, match="No contact has a known age"):
        rates(Survey(PEOPLE, CONTACTS[2:3]))


def test_ages_outside_the_bands_are_reported():
    tally = tally_contacts(SURVEY, [10, 20])
    assert_allclose(tally.matrices()["all"], [[0, 1], [0, 0]])
    assert "Participants left out as outside the age groups: 1." in tally.notes
    assert "Contacts left out as outside the age groups: 1." in tally.notes


def test_participants_may_have_ranges_or_no_age():
    people = PEOPLE.assign(age=None, age_min=[0, 10, 20, None], age_max=[9, 24, None, None])
    tally = tally_contacts(Survey(people, CONTACTS), [0, 20])
    assert tally.participants.tolist() == [2, 1]
    assert "Participants left out for unknown age: 1." in tally.notes
    assert "Participants whose age range spans several groups: 1." in tally.notes


def test_a_band_with_no_participants_is_unknown_and_named():
    tally = tally_contacts(SURVEY, [0, 20, 40, 60])
    for matrices in (tally.matrices(), tally.bootstrap(resamples=3, seed=1)):
        assert matrices["all"].to_frame().isna().all(axis=1).tolist() == [False, False, True, False]
        with pytest.raises(InputError, match=r"aged 40-59 are unknown.*wider"):
            Pathogen().with_r0(2, matrices["all"])


def test_the_denominator_is_diary_days():
    survey = Survey(PEOPLE.assign(days=[2, 1, 2, 2]), CONTACTS.assign(day=[1, 2, 2, 1, 2]))
    assert_allclose(rates(survey), [[1 / 3, 2 / 3], [1 / 4, 0]])
    assert_allclose(rates(survey.on_day(2)), [[0, 1], [1 / 2, 0]])
    assert survey.daily_contacts().tolist() == [1.5, 1, 0.5, 0]


def test_diary_length_is_read_from_the_days_when_not_given():
    survey = Survey(PEOPLE, CONTACTS.assign(day=[1, 2, 2, 1, 2]))
    assert_allclose(rates(survey), rates(SURVEY) / 2)
    assert "2 days" in survey.notes[0]


def test_school_contacts_given_as_counts():
    survey = Survey(PEOPLE.assign(school_contacts=[None, 22, 0, 0]), CONTACTS)
    assert_allclose(rates(survey, "school")[0], [11.5, 0])
    assert_allclose(rates(survey, "school", classmate_years=5)[0], [10.5, 1])
    assert_allclose(rates(survey.where_contacts(physical=True), "school")[0], [11.5, 0])
    assert_allclose(rates(survey.where_contacts(home=True)), rates(SURVEY, "home"))


def test_filters():
    assert_allclose(rates(SURVEY.where(site="town")), [[1, 1], [1, 0]])
    assert_allclose(rates(SURVEY.where_contacts(physical=True)), [[0.5, 0.5], [0.5, 0]])
    chosen = SURVEY.where(weekday=[5, 6], age=lambda age: age > 18)
    assert chosen.participants["part_id"].tolist() == ["di"]
    assert_allclose(rates(chosen), [[np.nan, np.nan], [0, 0]])


def test_a_misspelt_filter_lists_the_choices():
    with pytest.raises(InputError, match="Choose from: town, farms"):
        SURVEY.where(site="Town")
    with pytest.raises(InputError, match="Did you mean 'site'"):
        SURVEY.where(sites="town")


def test_weights_by_age_and_weekday():
    by_age = SURVEY.weighted_by_age({"0-9": 30, "10-19": 10, "20-59": 54, "60+": 6})
    assert_allclose(rates(by_age), [[0.75, 1], [0.9, 0]])
    assert_allclose(by_age.with_weights_capped(1).participants["weight"], [1, 0.4, 1, 0.24])
    assert_allclose(rates(SURVEY.weighted_by_weekday()), [[5 / 7, 1], [5 / 7, 0]])


def test_repeated_and_unmatched_identifiers():
    with pytest.raises(InputError, match="repeated among the participants: ann"):
        Survey(PEOPLE.iloc[[0, 0, 1]], CONTACTS)
    assert Survey(PEOPLE[1:], CONTACTS).notes == (
        "Contacts left out as part_id matches nobody: 3.",
    )
    with pytest.raises(InputError, match="Write them alike"):
        Survey(PEOPLE.assign(part_id=range(4)), CONTACTS)


@pytest.mark.parametrize(
    ("column", "value"), [("age", -1), ("age", "old"), ("days", 0), ("weight", None)]
)
def test_bad_columns_are_named(column, value):
    with pytest.raises(InputError, match=column):
        Survey(PEOPLE.assign(**{column: value}), CONTACTS)


def test_bootstrap_spread_is_the_standard_error_of_the_mean():
    survey = random_survey()
    draws = tally_contacts(survey, [0]).bootstrap(resamples=4000, seed=1)["all"].rates
    assert draws.mean() == pytest.approx(survey.daily_contacts().mean(), abs=0.02)
    assert draws.std() == pytest.approx(survey.daily_contacts().sem(), rel=0.05)


def test_one_resample_serves_every_setting_and_a_seed_repeats_it():
    home = random_survey().contacts
    twice = Survey(random_survey().participants, pd.concat([home, home.assign(home=False)]))
    tally = tally_contacts(twice, [0, 40])
    draws = tally.bootstrap(resamples=20, seed=1)
    assert_array_equal(draws["home"], draws["other"])
    assert_array_equal(draws["all"], tally.bootstrap(resamples=20, seed=1)["all"])
    assert draws["home"].rates.std(axis=0).min() > 0


@pytest.mark.parametrize("draw_by_weight", [False, True])
def test_bootstrap_centres_on_the_weighted_matrix(draw_by_weight):
    survey = random_survey().weighted_by_age({"0-9": 50, "10-39": 20, "40-49": 25, "50+": 5})
    tally = tally_contacts(survey, [0, 40])
    draws = tally.bootstrap(resamples=2000, seed=1, draw_by_weight=draw_by_weight)["all"]
    assert_allclose(draws.mean(), tally.matrices()["all"], rtol=0.01)


def test_no_resample_leaves_a_rare_band_empty():
    tally = tally_contacts(SURVEY.weighted_by_age({"0-19": 999, "20+": 1}), [0, 20])
    draws = tally.bootstrap(resamples=200, seed=1, draw_by_weight=True)["all"].rates
    assert np.isfinite(draws).all()
    assert draws[:, 1, 0].mean() == pytest.approx(0.5, abs=0.15)


@pytest.mark.sources
def test_polymod_matches_socialmixr():
    """The reference was computed with socialmixr 0.4.0 at its defaults, on all eight countries."""
    polymod = read_r(source_path("epiforecasts/socialmixr", "data/polymod.rda"))["polymod"]
    ages = {"cnt_age_exact": "age", "cnt_age_est_min": "age_min", "cnt_age_est_max": "age_max"}
    survey = Survey(
        polymod["participants"].rename(columns={"part_age_exact": "age"}),
        polymod["contacts"].rename(columns=ages),
    )
    tally = tally_contacts(survey, [0, 20, 65], missing_ages="drop-participant")
    assert tally.participants.tolist() == [2707, 3941, 550]
    reference = [[8.952, 5.877, 0.471], [2.214, 9.990, 0.863], [0.804, 4.687, 1.991]]
    assert_allclose(tally.matrices()["all"], reference, atol=5e-4)
