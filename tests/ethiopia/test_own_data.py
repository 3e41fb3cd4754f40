"""A user's files and parameters: the right numbers, or an early and clear refusal."""

import io

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from epibook import InputError
from epibook.figures import ethiopia as draw
from epibook.studies import ethiopia as study
from epibook.studies.ethiopia import ALL_SITES

PARTICIPANTS = """part_id,part_age,district,sex
1,8,North,F
2,30,North,F
3,50,North,M
4,12,South,F
5,40,South,F
"""
CONTACTS = """part_id,cnt_age_exact,cnt_age_est_min,cnt_age_est_max,cnt_home,cnt_school,phys_contact
1,9,,,0,1,1
1,,10,39,1,0,2
1,,,,1,0,1
2,5,,,1,0,1
2,33,,,0,0,1
4,40,,,1,0,1
5,45,,,0,0,1
5,12,,,1,0,2
"""
POPULATION = """site,age,population
north,0-9,200
north,10-19,100
north,20+,300
South,0-9,20
South,10-19,30
South,20+,150
"""


@pytest.fixture
def given(tmp_path):
    def parameters(population=POPULATION, **values):
        files = {"participants": PARTICIPANTS, "contacts": CONTACTS, "population": population}
        for name, text in files.items():
            if text:
                values[f"{name}_file"] = tmp_path / f"{name}.csv"
                values[f"{name}_file"].write_text(text)
        return study.Parameters.checked({"site_column": "district", "age_limits": [0, 20]} | values)

    return parameters


def analysed(p):
    own = {name: loaded.value for name, loaded in p.read_inputs().items()}
    fieldwork = study.chosen_fieldwork(p, "own", own)
    return fieldwork, study.site_matrices(fieldwork, study.chosen_counting(p))


def test_own_files_give_hand_counted_matrices_and_need_no_source(given):
    p = given()
    fieldwork, matrices = analysed(p)
    assert p.needed_sources() == ()
    assert_allclose(fieldwork.site_weights, [0.75, 0.25])
    assert_allclose(matrices["North"]["all"].rates, [[1, 1], [0.5, 0.5]])
    assert_allclose(matrices["South"]["all"].people, [50, 150])
    assert given(cases_country="Kenya").needed_sources() == ("ethiopia",)


@pytest.mark.parametrize(
    ("options", "north"),
    [
        ({"age_ranges": "spread"}, [[1 + 1 / 3, 2 / 3], [0.5, 0.5]]),
        ({"missing_ages": "impute"}, [[1, 2], [0.5, 0.5]]),
        ({"physical_only": "yes"}, [[1, 0], [0.5, 0.5]]),
        ({"participants_with": "{sex: Female}"}, [[1, 1], [1, 1]]),
    ],
)
def test_each_counting_option_reaches_the_matrices(given, options, north):
    assert_allclose(analysed(given(**options))[1]["North"]["all"].rates, north)


def test_one_site_takes_the_population_of_all(given):
    _, matrices = analysed(given(site_column=None))
    assert list(matrices) == [ALL_SITES]
    assert_allclose(matrices[ALL_SITES]["all"].people, [350, 450])


def test_without_a_population_the_sample_stands_in_and_says_so(given):
    p = given(population=None)
    assert_allclose(analysed(p)[1][ALL_SITES]["all"].people, [2, 3])
    assert any("No population" in text for text in p.read_inputs()["participants_file"].understood)


def test_bands_are_cut_only_on_request(given):
    with pytest.raises(InputError, match=r"0-9, 10-19, 20\+.*0-14, 15\+.*split_bands"):
        given(age_limits=[0, 15]).read_inputs()
    fieldwork, matrices = analysed(given(age_limits=[0, 15], split_bands=True))
    assert_allclose(matrices["North"]["all"].people, [250, 350])
    assert "cut at age 15" in fieldwork.notes[-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"age_limits": [0, 10, 20]}, "Nobody aged 10-19 .* 'North'"),
        ({"population": POPULATION.replace("South", "Sooth")}, "nothing for .*South.*Sooth"),
        ({"population": POPULATION.replace("10-19,100", "10-19,")}, "10-19"),
        ({"population": "year,age,population\n2019,0+,5\n2020,0+,6\n"}, "population_year"),
        ({"site_weights": {"North": 1, "East": 1}}, "site_weights has nothing for"),
        ({"participants_with": {"sx": "male"}}, "Did you mean 'sex'"),
        ({"weigh_weekdays": True}, "weekday"),
        ({"diary_day": 2}, "day"),
        ({"cases_country": "Etiopa"}, "Ethiopia"),
    ],
)
def test_what_cannot_work_is_refused_when_the_files_are_read(given, options, message):
    with pytest.raises(InputError, match=message):
        given(**options).read_inputs()


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"participants_file": __file__}, "both participants_file and contacts_file"),
        ({"site_column": "district"}, "participants_file"),
        ({"survey": "mozambique", "age_limits": "[0, 50]"}, "records ages in groups"),
        ({"susceptibility": "{0-19: 1, 30+: 2}"}, "cover each age once"),
        ({"critical_risk": "{0+: 6.6}"}, "less than or equal to 1"),
        ({"susceptibility_interval": "{0-19: [0.5, 0.6]}"}, "enclose its value"),
        ({"r0_interval": "[1, 2]"}, "needs an r0"),
        ({"growth_end": "2020-05-03"}, "at least 7 days"),
        ({"step_days": 0.3}, "divide a day"),
        ({"seeded_share": 1e-6}, "less than one person"),
        ({"runs": 10**6}, "runs"),
        ({"data": "practice", "cases_country": "Kenya"}, "real cases"),
    ],
)
def test_parameters_that_do_not_fit_together_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        study.Parameters.checked(values).read_inputs()


def test_assumptions_given_as_text_reach_the_disease():
    p = study.Parameters.checked({"susceptibility": "{15+: 1, 0-14: 0.5}", "stage_weights": "0, 1"})
    pathogen = study.chosen_disease(p).pathogen(pd.Series({"0-14": 1, "15+": 1}), [0, 15])
    assert pathogen.susceptibility.tolist() == [0.5, 1]
    assert pathogen.stage_weights == (0, 1)


def test_site_names_are_drawn_as_text():
    sites = [r"$\frac{$", "_hidden"]
    table = pd.DataFrame(
        [(site, case, 2, 1, 3) for site in sites for case in (study.CLOSED, study.OPEN)],
        columns=["site", "scenario", "mean", "lower", "upper"],
    )
    figure = draw.reproduction_by_site(table, sites)
    figure.savefig(io.BytesIO())  # bad mathematics would raise here
    assert figure.axes[0].get_yticklabels()[1].get_text().endswith("_hidden")


def test_figures_keep_the_largest_sites():
    weights = pd.Series(range(50), [f"site {number}" for number in range(50)])
    assert draw.sites_shown(weights) == [*weights.index[-6:], ALL_SITES]
