"""A user's population and matrix, from the file to the attack rate."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from epibook import InputError
from epibook.studies import contact_matrices as study

LOPSIDED = "age,0-19,20+\n0-19,8,3\n20+,1,4\n"
ONE_TO_THREE = "age,population\n0-19,1000\n20+,3000\n"
CAMP = "age,population\n0-4,200\n5-17,400\n18-59,360\n60+,40\n"
TWO_SITES = "site,age,population\nNorth,0-19,1000\nNorth,20+,3000\nSouth,0-19,500\nSouth,20+,500\n"


@pytest.fixture
def read(tmp_path):
    def read(**values):
        for name in {"population_file", "matrix_file"} & set(values):
            path = tmp_path / f"{name}.csv"
            path.write_text(values[name])
            values[name] = path
        return study.Parameters.checked(values).read_inputs()

    return read


@pytest.mark.parametrize(("rows", "expected"), [("participants", 0.562), ("contacts", 0.729)])
def test_a_lopsided_matrix_is_read_the_way_declared(read, rows, expected):
    loaded = read(matrix_file=LOPSIDED, population_file=ONE_TO_THREE, matrix_rows=rows)
    table = study.compare_scenarios(loaded["matrix_file"].value, r0=[2], immunity=False)
    assert table.query("age == 'all'")["attack_rate"].iloc[0] == pytest.approx(expected, abs=5e-4)


def test_a_matrix_alone_takes_the_countrys_people_and_settings(read):
    loaded = read(matrix_file=LOPSIDED, country="Peru")["matrix_file"]
    assert "Peru in 2010" in loaded.understood[-1]
    settings = study.divide_by_setting(loaded.value["all"], "Peru")
    assert_allclose(sum(settings.values()).rates, [[8, 3], [1, 4]])
    assert settings["school"].rates[0, 0] > 1 > settings["work"].rates[0, 0]
    assert settings["home"].people.sum() == pytest.approx(study.country_population("Peru").sum())


def test_our_own_table_reads_back_to_the_same_epidemic(read):
    matrices = study.contact_matrices("Ghana")
    tidy = pd.concat(matrix.to_tidy().assign(setting=name) for name, matrix in matrices.items())
    own = read(matrix_file=tidy.to_csv(index=False), country="Ghana")["matrix_file"].value
    assert_allclose(*(study.compare_scenarios(m, r0=[2])["attack_rate"] for m in (own, matrices)))


def test_wide_bands_are_divided_only_when_asked(read):
    with pytest.raises(InputError, match=r"population_file.csv.*5-17, 18-59.*split_bands"):
        read(population_file=CAMP)
    loaded = read(population_file=CAMP, split_bands=True, country="Kenya")["population_file"]
    people, kenya = loaded.value, study.country_population("Kenya")
    assert_allclose([people.sum(), people["0-4"], people["60-64":].sum()], [1000, 200, 40])
    assert people["5-9"] / people["10-14"] == pytest.approx(kenya["5-9"] / kenya["10-14"])
    assert "5-17, 18-59, 60+" in loaded.repairs[-1]


def test_single_years_are_added_up(read):
    text = "age,population\n" + "".join(f"{age},10\n" for age in range(100))
    assert_allclose(read(population_file=text)["population_file"].value, [50] * 16 + [200])


def test_sites_are_added_or_chosen(read):
    both, north = (
        read(matrix_file=LOPSIDED, population_file=TWO_SITES, site=site)["population_file"].value
        for site in (None, "north")
    )
    assert_allclose([both, north], [[1500, 3500], [1000, 3000]])


def test_people_beyond_a_closed_matrix_are_reported(read):
    closed = LOPSIDED.replace("20+", "20-59")
    people = "age,population\n0-19,10\n20-59,20\n60+,7\n"
    loaded = read(matrix_file=closed, population_file=people)["population_file"]
    assert "Left out 7 people" in loaded.repairs[-1]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"country": "Somalia"}, "not among"),
        ({"age_limits": "[0, 85]"}, "80 or below"),
        ({"scaling": "{work: {young: 0.5}}"}, "scaling, under work"),
        ({"scaling": "{work: -1}"}, "scaling"),
        ({"site": "North"}, "population_file"),
        ({"matrix_file": LOPSIDED, "age_limits": "[0, 10]"}, "split_bands"),
        (
            {"matrix_file": LOPSIDED.replace("0-19", "0-84").replace("20+", "85+")},
            "population_file",
        ),
        ({"matrix_file": LOPSIDED, "population_file": TWO_SITES, "site": "East"}, "East"),
    ],
)
def test_what_cannot_work_is_refused_before_the_run(read, values, message):
    with pytest.raises(InputError, match=message):
        read(**values)
