"""Assignments: each student's own, a key that a second route confirms, and names as text."""

import nbformat
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from epibook import InputError, contact_matrix
from epibook.book._teaching._assignments import _deal, _names


@pytest.fixture(autouse=True)
def offline(monkeypatch, tmp_path):
    monkeypatch.setenv("EPIBOOK_SOURCES", str(tmp_path / "no-sources"))


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*.*")}


def run(notebook):
    namespace = {}
    for cell in nbformat.read(notebook, as_version=4).cells:
        if cell.cell_type == "code":
            exec(cell.source, namespace)
    return namespace


def test_the_key_agrees_with_numpy_on_what_each_student_is_given(epibook, tmp_path):
    assert epibook("notebooks", tmp_path, "--students", 2).code == 0
    key = pd.read_csv(tmp_path / "key" / "answers.csv")
    asked = list(key)[5:]
    assert (key.nunique() == 2).all()
    worked = run(tmp_path / "key" / "solutions.ipynb")
    assert [worked[name] for name in asked] == pytest.approx(list(key.loc[0, asked]), rel=1e-3)

    for row in key.itertuples():
        given = run(tmp_path / "students" / row.file)
        assert [given[name] for name in asked] == [...] * 9
        people, contacts = given["matrix"].people, given["matrix"].rates
        group = given["participants"].set_index("part_id")["part_age"] // 20
        met = given["met"]
        listed = pd.crosstab(met["part_id"].map(group), met["cnt_age_exact"] // 20)
        means = listed.div(group.value_counts(), axis=0).to_numpy()
        poisson = sm.GLM(given["cases"], sm.add_constant(np.arange(28)), sm.families.Poisson())
        r = poisson.fit().params.iloc[1]
        beta, z = row.r0 / max(abs(np.linalg.eigvals(contacts))), np.ones(4)
        for _ in range(500):
            z = 1 - np.exp(-beta * contacts @ z)
        closed = contacts - given["matrix"].settings["school"].rates
        by_hand = {
            "reported_contacts": means[3, 0],
            "balanced_contacts": (means[3, 0] + means[0, 3] * people[0] / people[3]) / 2,
            "doubling_days": np.log(2) / r,
            "r_from_growth": 1 / (given["g"] @ np.exp(-r * np.arange(9))),
            "attack_rate": z @ people / people.sum(),
            "r_schools_closed": beta * max(abs(np.linalg.eigvals(closed))),
            "deaths_without": z @ (people * given["ifr"]),
        }
        assert {name: getattr(row, name) for name in by_hand} == pytest.approx(by_hand, rel=2e-3)
        assert 0 < row.deaths_with < row.deaths_without
        assert 0.02 < row.orphans / row.deaths_without < 3


def test_a_seed_repeats_and_nothing_is_overwritten(epibook, tmp_path):
    for folder in ("a", "b", "b"):
        assert epibook("notebooks", tmp_path / folder, "--students", 1, "--seed", 7).code == 0
    assert "nothing was written" in epibook("notebooks", tmp_path / "b", "--students", 2).err
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    assert epibook("notebooks", tmp_path / "c", "--seed", 7).code == 2


def test_countries_differ_and_a_late_student_changes_nobody_elses():
    dealt = _deal(140, seed=7)
    assert len({one["country"] for one in dealt}) == 140
    assert _deal(1000, seed=7)[:140] == dealt != _deal(140, seed=8)
    for one in dealt[::20]:
        assert contact_matrix(one["country"], year=2025).people.sum() > 1.9e6


def test_names_stay_text(epibook, tmp_path):
    names = ["../../up", "=1+1", "<b>$x$</b>", "李 Zoë", "李 Zoë"]
    (tmp_path / "class.txt").write_text("\n".join(names), encoding="utf-16")
    assert epibook("notebooks", tmp_path / "out", "--students", tmp_path / "class.txt").code == 0
    files = ["001-up", "002-1-1", "003-b-x-b", "004-李-zoe", "005-李-zoe"]
    assert set(contents(tmp_path / "out")) == {
        *(f"students/{file}.ipynb" for file in files),
        *("key/answers.csv", "key/solutions.ipynb"),
    }
    key = pd.read_csv(tmp_path / "out" / "key" / "answers.csv")
    assert list(key["student"]) == [names[0], "'=1+1", *names[2:]]
    title = nbformat.read(tmp_path / "out" / "students" / key["file"][2], as_version=4).cells[0]
    assert not {"<", "$"} & set(title.source)


@pytest.mark.parametrize(
    ("file", "text", "names"),
    [
        ("a.txt", "Name\r\nOne, A\r\n\r\n NA \r\n", ["One, A", "NA"]),
        ("a.csv", 'name\nA One\n"Two, B"\n', ["A One", "Two, B"]),
        ("a.csv", "ID;Surname;First name\n1;One;A\n2;Two;B\n", ["A One", "B Two"]),
        ("a.csv", "Name,Surname\nA,One\nB,Two\n", ["A One", "B Two"]),
        ("a.csv", 'Student,Mark\n"One, A",3\nNA,4\n', ["One, A", "NA"]),
    ],
)
def test_class_lists_are_read_as_people_save_them(file, text, names, tmp_path):
    (tmp_path / file).write_bytes(text.encode())
    assert _names(str(tmp_path / file)) == names


def test_a_bad_class_is_refused_with_the_remedy(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty.txt").touch()
    (tmp_path / "marks.csv").write_text("id,mark\n1,2\n")
    for students, words in {
        "0": "from 1 to 1,000",
        "999999999": "from 1 to 1,000",
        "empty.txt": "gives 0 students",
        "2.5": "neither a whole number nor a file",
        "marks.csv": "no column of names",
    }.items():
        with pytest.raises(InputError, match=words):
            _names(students)
