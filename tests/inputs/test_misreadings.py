"""Ordinary files whose plain reading would give a plausible wrong number."""

import pandas as pd
import pytest

from epibook import InputError
from epibook.inputs import (
    read_death_series,
    read_deaths_by_age,
    read_fertility,
    read_matrix,
    read_mobility,
    read_population,
    read_regions,
    read_survey,
)

DAILY = [0, 1, 0, 2, 3, 1, 5, 4, 8, 6, 9, 7, 12, 10, 8, 11, 6, 7, 5, 4]
RUNNING = pd.Series(DAILY).cumsum().tolist()
PEOPLE = "part_id,part_age / 1,30 / 2,8"


def series(headings, *columns):
    dates = pd.date_range("2020-04-10", periods=len(columns[0])).strftime("%Y-%m-%d")
    rows = (",".join(map(str, row)) for row in zip(dates, *columns, strict=True))
    return " / ".join([headings, *rows])


@pytest.mark.parametrize(
    ("text", "people"),
    [
        ("age,population (lakhs) / 0-4,1 / 5+,9", 1_000_000),
        ("age,pop_k / 0-4,1.5 / 5+,9.5", 11_000),
        ("Alter;Bevölkerung in 1000 / 0-4;1 / 5+;9", 10_000),
        ("AGE,SEX,OBS_VALUE,UNIT_MULT / Y0T4,_T,1,3 / Y_GE5,_T,9,3", 10_000),
        ("AgeGrp,PopMale,PopFemale / 0-4,1.125,1.25 / 5+,9.5,9.125", 21_000),
        ("In thousands / age,population / 0-4,1.5 / 5+,9.5", 11_000),
        ("age,population (persons) / 0-4,1.5 / 5+,9.5", 11),
        ("age,population / 0-4,100.123456 / 5+,899.876544", 1000),
        ("age,population (%) / 0-4,10 / 5+,90", 1_000_000),
        ("age,population / 0-4,0.1 / 5+,0.9", 1_000_000),
        ("age,Thousand Oaks,District K / 0-4,1,2 / 5+,3,4", 10),
        ("Residents in 1000 households / age,population / 0-4,1 / 5+,9", 10),
        ("Bevölkerung in 1 000 / Alter;Anzahl / 0-4;1 / 5+;9", 10_000),
        ("age,value / 0-4,10 / 5+,90 / Median age,38.5", 100),
        ("Name,Geography,0-4,5+ / A,District,1,2 / B,District,3,4", 10),
    ],
)
def test_the_size_of_a_population(save, text, people):
    assert read_population(save(text)).value["population"].sum() == pytest.approx(people)


def test_headings_that_name_a_sex_and_an_age(save):
    text = "ADM1_EN,F_TL,F_00_04,F_05Plus,M_00_04,M_05Plus,T_00_04,T_05Plus / A,3,1,2,3,4,4,6"
    people = read_population(save(text)).value.set_index(["sex", "age"])["population"]
    assert people["female"].to_dict() == {"0-4": 1, "5+": 2}
    assert people["male"].to_dict() == {"0-4": 3, "5+": 4}


@pytest.mark.parametrize(
    "text",
    [
        "edad,H,M / 50+,30,20",
        "edad,sexo,defunciones / 50+,H,30 / 50+,M,20",
        "âge;sexe;décès / 50+;H;30 / 50+;F;20",
        "age,male,female,other / 50+,27,18,5",
    ],
)
def test_the_sexes_of_the_dead(save, text):
    deaths = read_deaths_by_age(save(text)).value.set_index("sex")["deaths"]
    assert deaths.to_dict() == {"female": 20, "male": 30}


def test_a_survey_report_of_fertility(save):
    text = "Age group,Urban,Rural,Total / 15-29,150,250,200 / 30-49,40,60,50 / TFR,3.1,5,4"
    assert read_fertility(save(text)).value["fertility_rate"].tolist() == [0.2, 0.05]


@pytest.mark.parametrize(("heading", "ratio"), [("IFR (per 1000)", 6.5), ("IFR per 100,000", 650)])
def test_a_fatality_ratio_with_its_own_denominator(save, heading, ratio):
    regions = read_regions(save(f"region\tPopulation 2020\t{heading} / A\t5000\t{ratio}")).value
    assert regions["ifr"].tolist() == [0.0065]


@pytest.mark.parametrize(
    "text",
    [
        series("fecha,casos,muertos", RUNNING, DAILY),
        series("date,confirmed,recovered,deceased", RUNNING, RUNNING, DAILY),
        series("date,newDeaths28DaysByDeathDate,cumDeaths28DaysByDeathDate", DAILY, RUNNING),
        series("fecha,fallecidos acumulados", RUNNING),
        series("date,indicator,value", ["cases"] * 20, RUNNING)
        + series("", ["deaths"] * 20, DAILY),
        "year,month,day,deaths / " + " / ".join(f"2020,4,{d},{n}" for d, n in enumerate(DAILY, 10)),
    ],
    ids=["Spanish", "cases", "dashboard", "running", "stacked", "parts of dates"],
)
def test_the_deaths_are_found_among_other_counts(save, text):
    plain = read_death_series(save(series("date,deaths", DAILY))).value
    pd.testing.assert_frame_equal(read_death_series(save(text)).value, plain)


def test_a_title_is_not_the_unit_of_a_fatality_ratio(save):
    text = "Deaths per 100,000 and fatality / region,population,ifr / A,5000,0.006"
    assert read_regions(save(text)).value["ifr"].tolist() == [0.006]


def test_total_deaths_may_be_the_sum_of_the_regions(save):
    text = series("date,A,B,Total deaths", DAILY, [1] * 20, [n + 1 for n in DAILY])
    deaths = read_death_series(save(text)).value.groupby("region")["deaths"].sum()
    assert deaths.to_dict() == {"A": sum(DAILY), "B": 20}


def test_total_deaths_may_be_declared_daily(save):
    file = save(series("date,total deaths", DAILY))
    assert read_death_series(file, counts="daily").value["deaths"].tolist() == DAILY


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_death_series, series("date,deaths", [0, 1, 1, 2, 4, 4]), "parameter counts"),
        (read_death_series, series("date,deaths", [*DAILY, 9999, 3]), "row 22.*code"),
        (read_death_series, series("date,deaths", [*DAILY, -99, 3]), "row 22.*code"),
        (read_death_series, series("date of death,age", [45, 67, 50]), "no column 'deaths'"),
        (read_death_series, series("date,type,value", ["cases"] * 20, DAILY), "holds 'cases'"),
        (read_population, "age,population / 0-4,530.105 / 5+,1888.215", "may be thousands"),
        (read_population, "site,age,pop % / A,0-4,9 / A,5+,91 / B,0-4,8 / B,5+,92", "up to 200"),
        (read_population, "site,0-4,5-9,10 and abov / A,1,2,30", "'10 and abov' is not an age"),
        (read_death_series, series("date,deaths", [1, 3, 5, 4, 8, 12, 15]), "parameter counts"),
        (read_death_series, series("date,Deaths (last 7 days)", DAILY), "moving sum"),
        (read_deaths_by_age, "age,male,femal / 50+,5,6", "'femal' names no sex"),
        (read_regions, "region,population,ifr / A,6712.276,0.006", "may be thousands"),
        (
            read_matrix,
            ",Age of participant, / ,0-4,5+ / 0-4,1,2 / 5+,3,4",
            "matrix_rows to contacts",
        ),
        (read_matrix, "0.5,0.25 / 0.125,1.5", "no headings"),
    ],
)
def test_what_cannot_be_told_is_refused(save, read, text, message):
    with pytest.raises(InputError, match=message):
        read(save(text))


def test_mobility_as_a_ratio_to_normal_is_refused(save):
    text = series("date,retail,grocery,parks,transit,work,home", ["0.9,0.9,1.1,0.8,0.7,1.1"] * 3)
    with pytest.raises(InputError, match="1 may stand for normal"):
        read_mobility(save(text), mobility_unit="fraction")


@pytest.mark.parametrize(
    "text",
    [
        '"[0,5)" "5+" / "[0,5)" 1 2 / "5+" 3 4',
        '"","X0.4","X5." / "1",1,2 / "2",3,4',
        "Var1,Var2,value / 0-4,0-4,1 / 5+,0-4,3 / 0-4,5+,2 / 5+,5+,4",
        "part_age,cnt_age,home,leisure,all / 0-4,0-4,1,0,1 / 5+,0-4,1,2,3"
        " / 0-4,5+,1,1,2 / 5+,5+,2,2,4",
    ],
    ids=["write.table", "write.csv", "melt", "a column for each setting"],
)
def test_matrices_as_r_writes_them(save, text):
    assert sum(read_matrix(save(text)).value.values()).rates.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("column", "days", "expected"),
    [
        ("sday_part_id", [1, 2, 1, 2], [1, 1]),
        ("sday_id", [20190301, 20190302, 20190310, 20190311], [1, 1]),
        ("wave", [1, 2, 1, 2], [1, 1]),
        ("wave", [1, 2, 1, 1], [1, 2]),  # the second dropped out
        ("diary day", [1, 1, 2, 2], [2, 2]),  # one day each, though not the same day
    ],
)
def test_contacts_are_per_day(save, column, days, expected):
    rows = " / ".join(f"{who},{day},30" for who, day in zip([1, 1, 2, 2], days, strict=True))
    survey = read_survey(save(PEOPLE), save(f"part_id,{column},cnt_age_exact / {rows}")).value
    assert (2 / survey.participants["days"]).tolist() == expected


def test_the_columns_of_a_field_form(save):
    people = "record_id,age,age_unit,sexo,height,weight / 1,30,years,H,170,72 / 2,8,months,M,70,8"
    contacts = "record_id,age of contact,location / 1,99,home work / 1,99,Home/School"
    contacts += " / 2,99,Other home / 2,40,Primary school"
    survey = read_survey(save(people), save(contacts)).value
    assert survey.participants[["age", "weight"]].to_numpy().tolist() == [[30, 1], [0, 1]]
    assert survey.participants["sex"].tolist() == ["male", "female"]
    assert survey.contacts["age"].dropna().tolist() == [40]
    assert survey.contacts[["home", "work", "school", "other"]].sum().tolist() == [2, 1, 2, 1]


def test_a_bare_heading_is_not_taken_for_another_persons(save):
    people = save("id,age / " + " / ".join(f"{n},30" for n in range(12)))
    contacts = save("id,reporter,contact_age / " + " / ".join(f"{n},1,5" for n in range(12)))
    with pytest.raises(InputError, match="number the contacts"):
        read_survey(people, contacts)
    with pytest.raises(InputError, match="both the participant and the contact"):
        read_survey(*[save("id,age,how old / 1,30,5 / 1,30,6")] * 2)
