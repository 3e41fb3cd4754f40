import datetime as dt

import pytest

from epibook import InputError
from epibook.inputs import read_deaths_by_age, read_fertility, read_matrix, read_population

PEOPLE = {"0-4": 1200, "5-9": 3400, "10+": 56000}


def by_age(loaded):
    return loaded.value.groupby("age")["population"].sum().to_dict()


@pytest.mark.parametrize(
    "text",
    [
        "age,population / 0-4,1200 / 5-9,3400 / 10+,56000",
        "POP ;Age Group / 56.000;10 and over / 3.400;05-Sep / 1.200;<5",
        'Census, 2020 /  / age,population / 0-5,"1,200" / 5-10,"3,400" / 10+,"56,000" / '
        "Total,60600",
        "age_min,age_max,population / 0,4,1200 / 5,9,3400 / 10,,56000",
        "Alter;Bevölkerung / unter 5;1.200 / 5 bis unter 10 Jahre;3.400 / 10 und mehr;56.000",
        "age,population (thousands) / 0,1.2 / 5,3.4 / 10,56",
        "age,population ('000) / 0,1.2 / 5,3.4 / 10,56",
        "Population, thousands / age,people / 0-4,1.2 / 5-9,3.4 / 10+,56",
        "age,value,unit / 0-4,1.2,Thousands / 5-9,3.4,Thousands / 10+,56,Thousands",
        "age,pop / 0-4,1.2 / 5-9,3.4 / 10+,56 / Note: figures are in thousands",
        "Rounded to the nearest thousand (2 million homes) / age,pop / 0-4,1200 / "
        "5-9,3400 / 10+,56000",
        "age,population,% / All ages,60600,100 / 0-9,4600,8 / 0-4,1200,2 / 5-9,3400,6 / "
        "10+,56000,92",
        "age,population / 0-4,1200 / 5-9,3400 / 5-9,3400 / 10+,56000",
        "age,population / 0-4,600 / 5-9,1700 / 10+,28000 / Not stated,30300",
        "age,Males,Females,Total / 0-4,600,600,1200 / 5-9,1700,1700,3400 / 10+,26000,30000,56000",
        "Age,Population, / ,Male,Female / 0-4,600,600 / 5-9,1700,1700 / 10+,26000,30000",
        ",Urban,,Rural, / age,M,F,M,F / 0-4,300,300,300,300 / 5-9,850,850,850,850 / "
        "10+,1,2,3,55994",
        "age,n / Males, / 0-4,600 / 5-9,1700 / 10+,26000 / Females, / 0-4,600 / "
        "5-9,1700 / 10+,30000",
        "age,sex,n / 0-4,M,600 / ,F,600 / 5-9,M,1700 / ,F,1700 / 10+,M,26000 / ,F,30000",
        "age,population,male life expectancy,female life expectancy / 0-4,1200,60,65 / "
        "5-9,3400,57,62 / 10+,56000,50,55",
        "age,Town,Farms,Total / 0-4,200,1000,1200 / 5-9,400,3000,3400 / 10+,6000,50000,56000",
        "site,0-4,5-9,10+,Total / Town,200,400,6000,6600 / Farms,1000,3000,50000,54000",
        "site,0-4,5-9,10+ / Kenya,1200,3400,56000 / A,200,400,6000 / B,1000,3000,50000",
        "site,age,pop / A,0-4,200 / ,5-9,400 / ,10+,6000 / Total A,,6600 / "
        "B,0-4,1000 / ,5-9,3000 / ,10+,50000 / Total B,,54000",
    ],
)
def test_the_same_population_however_it_is_laid_out(save, text):
    assert by_age(read_population(save(text))) == pytest.approx(PEOPLE)


def test_a_population_in_a_workbook_whose_ages_became_dates(workbook):
    rows = [["age", "population (000s)"], ["0-4", 1.234], [dt.date(2024, 9, 5), 3.456]]
    rows += [[dt.date(2014, 10, 1), 5.678], ["15+", 9.999]]
    people = by_age(read_population(workbook(Data=rows)))
    assert people == pytest.approx({"0-4": 1234, "5-9": 3456, "10-14": 5678, "15+": 9999})


@pytest.mark.parametrize(
    "text",
    [
        "year,age,population / 2019,0-9,1 / 2019,10+,2 / 2020,0-9,3 / 2020,10+,4",
        "age,2019,2020 / 0-9,1,3 / 10+,2,4",
        "age,pop_2019,pop_2020 / 0-9,1,3 / 10+,2,4",
    ],
)
def test_a_year_is_never_chosen_silently(save, text):
    with pytest.raises(InputError, match=r"2019, 2020.*population_year"):
        read_population(save(text))
    with pytest.raises(InputError, match="nothing for 2021"):
        read_population(save(text), population_year=2021)
    loaded = read_population(save(text), population_year=2020)
    assert by_age(loaded) == {"0-9": 3, "10+": 4}
    assert "The year is 2020." in loaded.understood


@pytest.mark.parametrize("heading", ["country", "Location"])
def test_one_country_out_of_several(save, heading):
    path = save(f"{heading},age,population / NA,0+,1 / Niger,0+,2 / Norway,0+,3")
    assert by_age(read_population(path, country="Namibia")) == {"0+": 1}
    with pytest.raises(InputError, match="parameter country"):
        read_population(path)
    with pytest.raises(InputError, match="no rows for Nigeria"):
        read_population(path, country="NGA")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0-4,1 / 5-9, / 10+,3", "row 3, column 'population': a blank cell leaves the ages 5-9"),
        ("0-4,1 / 5-9,2 / 10+,", "ages 10\\+ without a count"),
        ("0-4,1 / 10+,3", "no count of the ages 5-9"),
        ("5-9,1 / 10+,3", "no count of the ages 0-4"),
        ("0-4,1 / 3-9,2 / 10+,3", "3-9 .row 3. overlap 0-4"),
        ("0-4,10 / 5-9,20 / 0-9,90 / 10+,3", "not simply a subtotal"),
        ("0-4,1 / 0-4,2 / 5+,3", "rows 2 and 3"),
        ("0-4,1 / adults,2", "row 3, column 'age': 'adults' is not an age"),
        ("0-4,1 / ,2 / 10+,3", "row 3, column 'age'"),
        ("0-4,-1 / 5+,2", "is negative"),
        ("0-4,<5 / 5+,2", "withheld"),
        ("0-4,0 / 5+,0", "counts nobody"),
    ],
)
def test_bad_populations(save, rows, message):
    with pytest.raises(InputError, match=message):
        read_population(save(f"age,population / {rows}"))


def test_the_open_band_starts_where_the_last_one_ends(save):
    loaded = read_population(save("age,population / 0-10,1 / 11-20,2 / >20,3 / Total,60"))
    assert by_age(loaded) == {"0-10": 1, "11-20": 2, "21+": 3}
    assert any("is 60, but its parts add up to 6" in repair for repair in loaded.repairs)


def test_names_stay_as_they_were_written(save):
    names = ["<b>$x$</b>", "../up", "=1+1", "NA", "{doc}`a`", "*b*"]
    path = save(" / ".join(["site,age,population", *(f"{name},0+,7" for name in names)]))
    assert sorted(read_population(path).value["site"]) == sorted(names)


@pytest.mark.parametrize(
    "text",
    [
        "age,sex,deaths / 0-49,female,0 / 50+,female,30 / 0-49,male,20 / 50+,male,50",
        "Age,Women,Men,Both sexes / <50,-,20,20 / ≥50,30,50,80 / Total,30,70,100",
        "age,male_cases,male_deaths,female_cases,female_deaths / 0-49,900,20,800,0 / "
        "50+,700,50,600,30",
        "gender,0-49,50+ / F,0,30 / M,20,50 / All,20,80",
        "region,age,F,M / A,0-49,0,5 / A,50+,10,25 / B,0-49,0,15 / B,50+,20,25",
        "age,sex,deaths / 0-49,F,0 / 50+,F,15 / 0-49,M,10 / 50+,M,25 / unknown,unknown,50",
        "age,sex,deaths / 0-49,F,0 / 50+,F,15 / 0-49,M,20 / 50+,M,25 / 50+,unknown,40",
    ],
)
def test_the_same_deaths_however_they_are_laid_out(save, text):
    assert read_deaths_by_age(save(text)).value.to_numpy().tolist() == [
        ["0-49", "female", 0],
        ["50+", "female", 30],
        ["0-49", "male", 20],
        ["50+", "male", 50],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,deaths / 0-49,1 / 50+,2", "no column 'sex'"),
        ("age,sex,cases / 0-49,F,1", "no column 'deaths'"),
        ("age,sex,deaths / 0-49,1,1", "'1' is not a sex"),
        ("age,sex,deaths / 0-49,F, / 50+,F,2", "row 2, column 'deaths'"),
        ("age,sex,deaths / 0-49,F,1 / 0-49,M,1 / 50+,F,2 / 50+,,3", "row 5, column 'sex'"),
        ("age,sex,deaths / 30,F,1 / 45,F,1 / 50,F,2", "may be single ages"),
        ("0-49,F,1 / 50+,F,2", "no headings"),
        ("age,sex,deaths per 100000 / 0-49,F,1", "holds rates"),
        ("age,sex,COVID-19 Deaths,Total Deaths / 0-49,F,1,9", "could each be the deaths"),
        ("age,sex,cause,deaths / 0-49,F,flu,3 / 0-49,F,covid,3", "differ in 'cause'"),
        ("year,age,sex,deaths / 2020,0-49,F,1 / 2021,0-49,F,2", "may not be cumulative"),
    ],
)
def test_bad_deaths(save, text, message):
    with pytest.raises(InputError, match=message):
        read_deaths_by_age(save(text))


@pytest.mark.parametrize(
    "text",
    [
        "age,sex,fertility_rate / 15-29,female,0.12 / 30-44,female,0.06",
        "age;gender;ASFR / 30-44;F;60,0 / 15-29;F;120,0",
        "age,rate / 15,12% / 30,6%",
        "age,births per 100 women / 15-29,12 / 30-44,6",
        "Age of mother,rate / 15-29,120 / 30-44,60 / Total,2700",
    ],
)
def test_the_same_fertility_in_any_unit(save, text):
    assert read_fertility(save(text)).value.to_numpy().tolist() == [
        ["15-29", "female", 0.12],
        ["30-44", "female", 0.06],
    ]


def test_an_unclear_unit_of_fertility_is_asked_for(save):
    path = save("age,sex,fertility_rate / 15-29,F,12 / 30-44,F,6")
    with pytest.raises(InputError, match="parameter fertility_unit"):
        read_fertility(path)
    with pytest.raises(InputError, match="more than one birth"):
        read_fertility(path, fertility_unit="per-person")
    assert list(read_fertility(path, fertility_unit="per-1000").value["fertility_rate"]) == [
        0.012,
        0.006,
    ]
    with pytest.raises(InputError, match="one unit"):
        read_fertility(save("age,F,M / 15-29,120,0.1 / 30-44,60,0.08"), fertility_unit="per-1000")


def test_a_period_gives_its_rate_to_each_year(save):
    rates = read_fertility(save("age,2000-2002,2002-2004 / 15-44,0.1,0.08")).value
    assert rates.set_index("year")["fertility_rate"].to_dict() == {
        2000: 0.1,
        2001: 0.1,
        2002: 0.08,
        2003: 0.08,
        2004: 0.08,
    }


LOPSIDED = [[8, 3], [1, 4]]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (",0-19,20+ / 0-19,8,3 / 20+,1,4", "participants"),
        (",0-19,20+ / 0-19,8,1 / 20+,3,4", "contacts"),
        ("age;20+;0-19;Total / 20+;4,0;1,0;5 / 0-19;3,0;8,0;11 / Total;7;9;16", "participants"),
        ("Contacts a day /  / ,0,20 / 0,8,3 / 20,1,4", "participants"),
        ('"[0,20)",20+ / 8,3 / 1,4', "participants"),
        (
            "contact_age,participant_age,contacts / 0-19,0-19,8 / 20+,0-19,3 / "
            "0-19,20+,1 / 20+,20+,4",
            "participants",
        ),
    ],
)
def test_participants_end_up_in_the_rows(save, text, rows):
    matrix = read_matrix(save(text), matrix_rows=rows).value["all"]
    assert (matrix.rates.tolist(), matrix.bands.labels) == (LOPSIDED, ["0-19", "20+"])


def test_settings_and_their_sum_do_not_both_count(save):
    rows = "Household,0+,3 / transport,0+,1 / leisure,0+,2 / all,0+,6"
    matrices = read_matrix(save(f"setting,age,0+ / {rows}")).value
    assert {name: m.rates.item() for name, m in matrices.items()} == {"home": 3, "other": 3}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("8.5,3.5 / 1.5,4.5", "has no headings"),
        (",0,1 / 0,8,3 / 1,1,4", "seem to number the age groups"),
        (",0-19,20+ / 0-14,8,3 / 15+,1,4", "'0-14', '15\\+', but contacts in '0-19', '20\\+'"),
        (",0-9,20+ / 0-9,8,3 / 20+,1,4", "0-9 is followed by 20"),
        (",0-19,20+ / 0-19,8, / 20+,1,4", "row 2, column '20\\+'"),
        ("contact_age,0-19,20+ / 0-19,8,1 / 20+,3,4", "matrix_rows to contacts"),
        ("participant_age,contact_age,contacts / 0-19,0-19,8 / 20+,20+,4", "no rate for"),
    ],
)
def test_bad_matrices(save, text, message):
    with pytest.raises(InputError, match=message):
        read_matrix(save(text))
