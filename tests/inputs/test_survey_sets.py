"""Surveys that come as several files, and columns that a survey does not need."""

import shutil

import pytest

from epibook import InputError
from epibook.inputs import ReadOptions, read_survey


@pytest.fixture
def diary(files, tmp_path):
    folder = shutil.copytree(files / "diary", tmp_path / "diary")

    def read(without=(), where=None, **options):
        for name in without:
            (folder / f"2031_Town_{name}.csv").unlink(missing_ok=True)
        common = (folder / f"2031_Town_{kind}_common.csv" for kind in ("participant", "contact"))
        return read_survey(*common, options=ReadOptions(where=where), **options)

    return read


def per_day(loaded):
    return loaded.value.daily_contacts().tolist()


def test_the_files_beside_are_found_joined_and_named(diary):
    loaded = diary()
    assert per_day(loaded) == per_day(diary(without=["contact_extra"])) == [3, 2, 1]
    account = " ".join(loaded.understood)
    assert "2031_Town_sday.csv" in account
    assert "2031_Town_contact_extra.csv" in account


def test_the_contacts_days_serve_without_sday(diary):
    assert per_day(diary(without=["sday"])) == [3, 2, 1]


def test_several_days_are_suspected_when_both_files_are_missing(diary):
    assert "seem to cover several days" in diary(without=["sday", "contact_extra"]).repairs[-1]
    assert per_day(diary(diary_days=2)) == [3, 4, 1]


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ({"wave": 2}, [1]),
        ({"studyDay": 1}, [4, 2, 2]),
        ({"month": 3}, [3, 3, 1]),
        ({"part_gender": "F"}, [3, 1]),
        ({"cnt_home": True}, [2, 1.5, 1]),
    ],
)
def test_where_keeps_days_and_contacts_in_step(diary, where, expected):
    assert per_day(diary(where=where)) == expected


def test_days_cannot_be_chosen_if_contacts_have_none(diary):
    with pytest.raises(InputError, match="contact_extra"):
        diary(without=["contact_extra"], where={"wave": 1})
    with pytest.raises(InputError, match="diary_days has no effect"):
        diary(diary_days=2)


def test_two_columns_of_ages(files, save):
    paths = (files / f"two-age-columns-{kind}.csv" for kind in ("participants", "contacts"))
    assert per_day(read_survey(*paths)) == [2, 2]
    survey = read_survey(save("id,agegrp / 1,5-9y olds"), save("part_id,agecat / 1,<2Y olds")).value
    assert survey.contacts[["age_min", "age_max"]].to_numpy().tolist() == [[0, 1]]


def test_a_column_that_is_not_needed_causes_no_refusal(save):
    people = save("part_id,part_age,age group,date,gender,Gender (old) / 1,8,kids,01/02/2020,F,x")
    contacts = save(
        "part_id,age,cnt_age_est_min,cnt_age_est_max,cnt_home,school,touch / 1,8,30,39,1,St Mary,3"
    )
    loaded = read_survey(people, contacts)
    assert loaded.value.contacts[["age_min", "home"]].to_numpy().tolist() == [[30, True]]
    assert sum("Did not use" in repair for repair in loaded.repairs) == 3  # date, sex and touch


def test_columns_name_or_disown_a_surveys_columns(save):
    people, contacts = save("Q0,Q1,weight / 1,8,"), save("Q0,Q7,Q8 / 1,30,home / 1,9,school")
    columns = {"part_id": "Q0", "part_age": "Q1", "cnt_age_exact": "Q7", "location": "Q8"}
    with pytest.raises(InputError, match='"weight": None'):
        read_survey(people, contacts, options=ReadOptions(columns=columns))
    survey = read_survey(people, contacts, options=ReadOptions(columns=columns | {"weight": None}))
    assert survey.value.contacts[["age", "school"]].to_numpy().tolist() == [[9, True], [30, False]]


def test_no_guess_is_made_at_the_extra_files_columns(save):
    people = save("part_id,part_age / 1,8 / 2,40", "A_participant_common.csv")
    extra = "part_id,weight,days,town\n1,25,,North\n2,70,x,South"
    people.with_name("A_participant_extra.csv").write_text(extra)
    survey = read_survey(people, save("part_id,cnt_age_exact / 1,9"), site_column="town").value
    assert survey.participants[["weight", "site"]].to_numpy().tolist() == [
        [1, "North"],
        [1, "South"],
    ]


def test_choosing_a_day_never_leaves_the_wrong_denominator(save):
    options = ReadOptions(where={"study_day": 2})
    contacts = save("part_id,cnt_age_exact,study_day / 1,9,1 / 1,9,2 / 1,30,2")
    assert per_day(
        read_survey(save("part_id,part_age,days / 1,8,2"), contacts, options=options)
    ) == [2]
    people = save("part_id,part_age,study_day / 1,8,1 / 1,8,2")
    assert per_day(read_survey(people, contacts, options=options)) == [2]
    with pytest.raises(InputError, match="cannot be chosen to match"):
        read_survey(people, save("part_id,cnt_age_exact / 1,9"), options=options)
