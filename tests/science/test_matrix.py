"""The labelled matrix, against hand calculations."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from epibook import InputError
from epibook.contacts import ContactMatrix, pool_matrices
from epibook.demography import AgeBands
from epibook.sources import read_archive, write_archive

MATRIX = ContactMatrix([[8, 4], [1, 5]], [0, 20], [100, 200])
THREE = ContactMatrix([[6, 2, 1], [1, 4, 3], [0, 1, 5]], [0, 10, 20], [100, 300, 600])


def test_reciprocity_balances_totals_and_leaves_rates_lopsided():
    balanced = MATRIX.reciprocal()
    assert_allclose(balanced, [[8, 3], [1.5, 5]])
    assert_allclose(balanced.total_contacts(), [[800, 300], [300, 1000]])
    assert_allclose(balanced.per_capita(), [[0.08, 0.015], [0.015, 0.025]])


def test_the_other_layout_is_turned_round_when_declared():
    table = pd.DataFrame([[8, 1], [4, 5]], index=["0-19", "20+"], columns=["0-19", "20+"])
    assert_allclose(ContactMatrix.from_frame(table, rows="contacts"), MATRIX)


def test_named_axes_settle_the_layout_and_the_bands():
    assert_allclose(ContactMatrix.from_frame(MATRIX.to_frame().T), MATRIX)
    with pytest.raises(InputError, match="groups differ"):
        ContactMatrix(MATRIX.to_frame(), [0, 18])


def test_a_population_table_is_summed_over_sites_but_never_over_years():
    table = pd.DataFrame({"age": ["20+", "0-19"] * 2, "population": [1, 2, 3, 4]})
    assert MATRIX.with_population(table.assign(site=list("aabb"))).people.tolist() == [6, 4]
    with pytest.raises(InputError, match="Keep one year"):
        MATRIX.with_population(table.assign(year=[2010, 2010, 2020, 2020]))


def test_merging_adds_columns_and_averages_rows():
    merged = THREE.regroup([0, 20])
    assert_allclose(merged, [[(8 + 3 * 5) / 4, (1 + 3 * 3) / 4], [1, 5]])
    assert merged.population.to_dict() == {"0-19": 400, "20+": 600}


def test_splitting_is_asked_for_and_merging_undoes_it():
    with pytest.raises(InputError, match="split=True"):
        MATRIX.regroup([0, 5, 20])
    finer = MATRIX.regroup([0, 5, 20], split=True)
    assert_allclose(finer, [[2, 6, 4], [2, 6, 4], [0.25, 0.75, 5]])
    assert_allclose(finer.regroup([0, 20]), MATRIX)


def test_regrouping_keeps_a_closed_last_band_and_loses_no_ages():
    closed = ContactMatrix(THREE, AgeBands([0, 10, 20], end=80), THREE.people)
    assert closed.regroup([0, 20]).bands.labels == ["0-19", "20-79"]
    with pytest.raises(InputError, match="would be lost"):
        closed.regroup([10, 20])
    with pytest.raises(InputError, match="beyond"):
        closed.regroup([0, 20, 80])


def test_an_unknown_row_spoils_only_the_band_it_joins():
    rates = THREE.rates.copy()
    rates[0] = np.nan
    merged = ContactMatrix(rates, THREE.bands, THREE.people).regroup([0, 20])
    assert_allclose(merged, [[np.nan, np.nan], [1, 5]])


def test_equal_numbers_of_different_bands_do_not_match():
    with pytest.raises(InputError, match=r"0-19, 20\+ against 0-17, 18\+"):
        MATRIX + ContactMatrix(MATRIX, [0, 18])
    with pytest.raises(InputError, match="cut through"):
        MATRIX.with_population({"0-17": 1, "18+": 2})
    with pytest.raises(InputError, match="regroup_rates"):
        MATRIX.scale({"0-17": 0.5, "18+": 1})


def test_scaling_by_age_takes_wider_bands():
    scaled = THREE.scale({"0-19": 0.5, "20+": 1}, contacts=[1, 1, 0])
    assert_allclose(scaled, [[3, 1, 0], [0.5, 2, 0], [0, 1, 0]])


def test_settings_add_up_and_keep_their_population():
    total = sum([ContactMatrix(MATRIX, [0, 20]), np.float64(0.5) * MATRIX])
    assert_allclose(total, 1.5 * MATRIX.rates)
    assert total.people.tolist() == [100, 200]
    with pytest.raises(InputError, match="pool_matrices"):
        MATRIX + MATRIX.with_population([1, 1])


def test_projection_follows_the_shares_and_keeps_reciprocity():
    projected = MATRIX.reciprocal().project([2000, 1000])
    assert_allclose(projected, [[16, 1.5], [3, 2.5]])
    assert_allclose(projected.reciprocal(), projected)


def test_pooling_by_population_keeps_total_contacts():
    other = ContactMatrix([[2, 2], [3, 1]], [0, 20], [300, 100])
    pooled = pool_matrices({"a": MATRIX, "b": other})
    assert_allclose(pooled.total_contacts(), MATRIX.total_contacts() + other.total_contacts())


def test_pooling_matches_weights_to_sites_by_name():
    sites = {"a": MATRIX, "b": (3 * MATRIX).with_population([200, 100])}
    pooled = pool_matrices(sites, {"b": 1, "a": 3})
    assert_allclose(pooled, 6 * MATRIX / 4)
    assert_allclose(pooled.people, [250, 350])
    with pytest.raises(InputError, match="the sites are"):
        pool_matrices(sites, {"a": 1, "c": 1})


def test_draws_pass_through_each_step_and_give_intervals():
    factors = np.linspace(0, 2, 101)
    draws = ContactMatrix(factors[:, None, None] * THREE.rates, THREE.bands, THREE.people)
    table = draws.reciprocal().regroup([0, 20]).to_tidy(level=0.5)
    expected = THREE.reciprocal().regroup([0, 20]).rates.ravel()
    assert_allclose(table[["contacts", "lower", "upper"]], np.outer(expected, [1, 0.5, 1.5]))


def test_a_band_with_nobody_in_it_gives_finite_rates():
    empty = THREE.with_population([100, 0, 600])
    assert_allclose(empty.reciprocal().rates[1], 0)
    assert_allclose(empty.regroup([0, 20]), [[8, 1], [1, 5]])
    assert empty.regroup([0, 10, 20]).people.tolist() == [100, 0, 600]


def test_files_hold_the_matrix(tmp_path):
    MATRIX.to_csv(tmp_path / "matrix.csv")
    assert pd.read_csv(tmp_path / "matrix.csv").iloc[1].tolist() == ["0-19", "20+", 4]
    write_archive(tmp_path / "matrix.zip", MATRIX)
    assert_allclose(read_archive(tmp_path / "matrix.zip") + MATRIX, 2 * MATRIX)


@pytest.mark.parametrize(
    ("rates", "population", "message"),
    [
        ([[1, 2, 3]], None, "shape"),
        ([[1, -2], [3, 4]], None, "0 or more"),
        ([[1, "many"], [3, 4]], None, "must be numbers"),
        (MATRIX, [1, 2, 3], "2 age groups"),
        (MATRIX, [0, 0], "nobody"),
        (MATRIX, {"0-19": 5, "20+": None}, r"No value for ages 20\+"),
    ],
)
def test_bad_matrices_are_refused(rates, population, message):
    with pytest.raises(InputError, match=message):
        ContactMatrix(rates, [0, 20], population)
