import pytest

from epibook import InputError
from epibook.inputs import read_survey

PEOPLE = "part_id,part_age,site / 1,8,Town / 2,40,Town / 3,70,Farms"
CONTACTS = (
    "part_id,cnt_age_exact,cnt_age_est_min,cnt_age_est_max,cnt_home,cnt_school,phys_contact / "
    "1,9,,,0,1,2 / 1,,30,39,1,0,1 / 2,,,,0,0,2"
)


@pytest.fixture
def read(save):
    def survey(people=PEOPLE, contacts=CONTACTS, **options):
        return read_survey(save(people, "people.csv"), save(contacts, "contacts.csv"), **options)

    return survey


def essence(survey):
    people = survey.participants[["part_id", "age", "site", "days"]]
    flags = ["home", "school", "other", "physical"]
    return people.to_csv(), survey.contacts[
        ["part_id", "age", "age_min", "age_max", *flags]
    ].to_csv()


def test_everyone_counts_once_and_every_contact_stays(read):
    loaded = read()
    assert loaded.value.daily_contacts().tolist() == [2, 1, 0]
    contacts = loaded.value.contacts
    assert contacts[["school", "home", "other"]].to_numpy().tolist() == [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
    ]
    assert contacts["physical"].tolist() == [False, True, False]
    assert (
        "contacts.csv: 3 contacts: 1 with an exact age, 1 with a range and 1 with neither."
        in loaded.understood
    )


@pytest.mark.parametrize(
    "people",
    [
        "Study Site;Age (years);Participant ID / Farms;70,0;003 / town ;40;002 / "
        "Town;8;001 / Town;8;001",
        "part_id,part_age_exact,site / 1.0,8,Town / 2.0,40,Town / 3.0,70,Farms / Total,118,",
        "part_id,age (months),site / 1,100,Town / 2,480,Town / 3,845,Farms",
    ],
)
def test_the_same_participants_however_they_are_written(read, people):
    assert essence(read(people=people).value) == essence(read().value)


@pytest.mark.parametrize(
    "contacts",
    [
        "part_id,contact age,location,physical / 2,999,Market,no / 1,30-39,HOME,Yes / "
        "1,9,School,No",
        "part_id,cnt_age_exact,cnt_age_est_min,cnt_age_est_max,cnt_home,cnt_school,phys_contact / "
        "1,9,NA,NA,FALSE,TRUE,0 / 1,NA,39,30,TRUE,NA,1 / 2,NA,NA,NA,NA,NA,0 / 77,5,NA,NA,NA,NA,0",
        "cont_id,part_id,age,home,school,touch / a,1,9,,x,n / a,1,9,,x,n / "
        "b,1,30 to 39,x,,y / c,2,?,,,n",
    ],
)
def test_the_same_contacts_however_they_are_written(read, contacts):
    assert essence(read(contacts=contacts).value) == essence(read().value)


def test_one_joined_table_serves_as_both(read):
    table = "part_id,part_age,cnt_age_exact,n_contacts / 1,8,9,2 / 1,8,9,2 / 2,40,41,1 / 3,70,,0"
    assert read(table, table).value.daily_contacts().tolist() == [2, 1, 0]


def test_two_sheets_of_one_workbook(workbook):
    path = workbook(
        Contacts=[["id", "age"], [1, 30], [1, 31]], Participants=[["id", "age"], [1, 8]]
    )
    assert read_survey(path, path).value.daily_contacts().tolist() == [2]


@pytest.mark.parametrize(
    ("heading", "first", "second"), [("sday_part_id", 1, 2), ("date", "2020-03-31", "2020-04-01")]
)
def test_the_denominator_is_diary_days(read, heading, first, second):
    rows = f"1,9,{first} / 1,9,{second} / 1,9,{second} / 2,9,{first}"
    survey = read(contacts=f"part_id,cnt_age_exact,{heading} / {rows}").value
    assert survey.daily_contacts().tolist() == [1.5, 0.5, 0]


def test_a_row_for_each_diary_day_does_not_multiply_contacts(read):
    people = "part_id,part_age,study_day / 1,8,1 / 1,8,2 / 2,40,1"
    assert read(people).value.daily_contacts().tolist() == [1, 1]


def test_a_row_may_stand_for_a_group(read):
    survey = read(contacts="part_id,age,number of contacts / 1,5-9,20 / 2,30,1").value
    assert survey.daily_contacts().tolist() == [20, 1, 0]


def test_sites_that_number_their_own_participants(read):
    survey = read("id,age,site / 1,8,A / 1,40,B", "part_id,age,site / 1,9,a / 1,9,B / 1,9,B").value
    assert survey.daily_contacts().tolist() == [1, 2]


def test_weekdays_weights_and_other_columns(read):
    people = (
        "part_id,part_age,dayofweek,part_weight,weight (kg),village / 1,8,0,2,25,X / 2,40,1,1,70,Y"
    )
    table = read(people, site_column="Village").value.participants
    assert table[["weekday", "weight", "site"]].to_numpy().tolist() == [[6, 2, "X"], [0, 1, "Y"]]


def test_strays_and_repeats_are_reported(read):
    repairs = " ".join(read(PEOPLE + " / 3,70,Farms", CONTACTS + " / 9,1,,,1,0,1").repairs)
    assert "who is repeated: row 5" in repairs
    assert "contacts of '9', who are not in people.csv: row 5" in repairs


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"people": PEOPLE + " / 3,12,Farms"},
            "people.csv, row 5, column 'part_id': '3'.*another age",
        ),
        ({"people": PEOPLE + " / 4,old,Farms"}, "row 5, column 'part_age': 'old' is not an age"),
        ({"people": PEOPLE + " / 4,200,Farms"}, "'200' is not an age"),
        ({"people": "part_id,site / 1,Town"}, "no column 'part_age'"),
        ({"people": "part_id,age_group / 1,1 / 2,3"}, "holds codes"),
        ({"people": "part_id,part_age / P1,8"}, "'1' is not a participant in people.csv"),
        ({"contacts": CONTACTS + " / 2,5,,,2,0,1"}, "row 5, column 'cnt_home': '2' is neither"),
        ({"contacts": CONTACTS + " / ,5,,,1,0,1"}, "names no participant"),
        ({"contacts": PEOPLE}, "no column 'cnt_age'"),
        (
            {"contacts": "part_id,age,cnt_age_est_min / 1,8,30"},
            "participant's age or the contact's",
        ),
        ({"site_column": "sit"}, "Did you mean 'site'"),
    ],
)
def test_bad_surveys(read, change, message):
    with pytest.raises(InputError, match=message):
        read(**change)
