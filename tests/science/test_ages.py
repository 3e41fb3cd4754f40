"""Age groups, and regrouping that conserves totals."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from epibook import InputError
from epibook.contacts import ContactMatrix
from epibook.demography import AgeBands, regroup_counts, regroup_rates
from epibook.inference import summarise

PEOPLE = pd.Series({"0-4": 10.0, "5-19": 30.0, "20-64": 50.0, "65+": 10.0})
limits = st.sets(st.integers(1, 90), max_size=8).map(lambda ages: [0, *sorted(ages)])
quick = settings(max_examples=40)


def random_values(bands, seed):
    labels = AgeBands(bands).labels
    return pd.Series(np.random.default_rng(seed).uniform(1, 100, len(labels)), labels)


@quick
@given(limits, st.sampled_from([None, 91, 100]))
def test_labels_name_their_bands(ages, end):
    bands = AgeBands(ages, end)
    assert AgeBands.from_labels(bands.labels) == bands


@quick
@given(limits, limits)
def test_any_regrouping_keeps_the_total_count(old, new):
    counts = random_values(old, 1)
    assert_allclose(regroup_counts(counts, new, split=True, oldest_age=99).sum(), counts.sum())


@quick
@given(limits, limits)
def test_any_regrouping_of_rates_keeps_the_expected_events(old, new):
    people, rates = random_values(range(91), 2), random_values(old, 3)
    before = rates @ regroup_counts(people, old)
    after = regroup_rates(rates, new, people, split=True) @ regroup_counts(people, new)
    assert_allclose(after, before)


@quick
@given(limits, limits)
def test_any_regrouping_of_a_matrix_keeps_contacts_people_and_reciprocity(old, new):
    people = random_values(range(91), 4)
    rates = np.random.default_rng(5).uniform(0, 5, (len(old), len(old)))
    before = ContactMatrix(rates, old, people).reciprocal()
    after = before.regroup(new, people, split=True)
    totals = after.total_contacts().to_numpy()
    assert_allclose(totals.sum(), before.total_contacts().to_numpy().sum())
    assert_allclose(after.people, regroup_counts(people, new))
    assert_allclose(totals, totals.T)


def test_ages_find_their_band():
    found = AgeBands([5, 10], end=20).index_of([4.9, 5, 9.9, 10, 19, 20, np.nan])
    assert found.tolist() == [-1, 0, 0, 1, 1, -1, -1]


@pytest.mark.parametrize("bad", [[], [0, 0], [20, 0], [-1, 5], [0, 2.5], [0, np.nan], [0, "x"]])
def test_bad_limits_are_refused(bad):
    with pytest.raises(InputError, match="whole years that rise"):
        AgeBands(bad)


@pytest.mark.parametrize("labels", [["0-4", "10+"], ["0-9", "5+"], ["0+", "5+"]])
def test_gaps_and_overlaps_are_named(labels):
    with pytest.raises(InputError, match="is followed by"):
        AgeBands.from_labels(labels)


def test_labels_decide_not_their_order():
    assert regroup_counts(PEOPLE[::-1], [0, 20]).tolist() == [40, 60]


def test_bands_that_do_not_nest_are_both_shown():
    with pytest.raises(InputError, match=r"0-9, 10\+ cut through the groups 0-4, 5-19.*split=True"):
        regroup_counts(PEOPLE, [0, 10])
    assert_allclose(regroup_counts(PEOPLE, [0, 10], split=True), [20, 80])


def test_an_open_band_is_cut_only_at_a_stated_oldest_age():
    with pytest.raises(InputError, match="oldest_age"):
        regroup_counts(PEOPLE, [0, 70], split=True)
    assert_allclose(regroup_counts(PEOPLE, [0, 70], split=True, oldest_age=84), [92.5, 7.5])


def test_an_open_band_takes_a_closed_table_to_its_end():
    assert regroup_counts({"0-59": 8, "60-79": 2, "80-99": 1}, [0, 60]).tolist() == [8, 3]


def test_people_are_dropped_only_when_asked():
    with pytest.raises(InputError, match=r"leave out counts at ages 65\+"):
        regroup_counts(PEOPLE, AgeBands([0, 20], end=65))
    assert regroup_counts(PEOPLE, AgeBands([0, 20], end=65), trim=True).tolist() == [40, 50]


def test_a_blank_band_is_named():
    with pytest.raises(InputError, match="No value for ages 5-19"):
        regroup_counts(PEOPLE.where(PEOPLE != 30), [0])


def test_merging_rates_needs_a_population():
    with pytest.raises(InputError, match="needs a population"):
        regroup_rates(PEOPLE, [0, 20])


def test_summary_refuses_a_level_in_per_cent():
    with pytest.raises(InputError, match="between 0 and 1"):
        summarise([1, 2, 3], level=95)
