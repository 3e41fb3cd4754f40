"""The lessons' coding exercises, and what `check` says about right and wrong answers."""

import re
from functools import wraps
from itertools import pairwise

import jupytext
import numpy as np
import pytest

from epibook.book import check
from epibook.book._cells import tags
from epibook.book._chapters import CHAPTERS, chapter_text
from epibook.book._teaching._exercises import EXERCISES

STUBS = {
    re.match(r"def (\w+)", cell.source)[1]: (cell, solution)
    for chapter in CHAPTERS
    for cell, solution in pairwise(jupytext.reads(chapter_text(chapter), "py:percent").cells)
    if "stub" in tags(cell)
}


@pytest.fixture
def said(capsys):
    def run(answer):
        exec(answer, {"np": np, "check": check}) if isinstance(answer, str) else check(answer)
        return " ".join(capsys.readouterr().out.split())

    return run


def test_each_exercise_is_set_in_a_lesson():
    assert set(STUBS) == set(EXERCISES)


@pytest.mark.parametrize("name", STUBS)
def test_the_stub_fails_and_the_solution_passes(name, said):
    stub, solution = STUBS[name]
    assert "solution" in tags(solution)
    assert said(stub.source).startswith(f"Not written yet: {name} ")
    assert said(solution.source).startswith(f"Right: {name} ")
    arguments = re.match(r"def \w+\((.*)\)", stub.source)[1].split(", ")
    assert re.findall(r"(\w+)=", said(stub.source)) == arguments


@pytest.mark.parametrize("name", EXERCISES)
def test_the_cases_tell_each_usual_mistake_from_the_answer_and_from_the_others(name, said):
    exercise = EXERCISES[name]
    for hint, mistake in exercise.mistakes.items():
        verdict = said(wraps(exercise.answer)(lambda *case, mistake=mistake: mistake(*case)))
        assert verdict.startswith("Not right yet")
        assert verdict.endswith(f"Hint: {hint}")


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("return (x / n[:, None] + (x / n[:, None]).T) / 2", "You made the means symmetric"),
        ("t = N[:, None] * x / n[:, None]; return (t + t.T) / 2 / N", "is transposed"),
        ("t = N[:, None] * x; return (t + t.T) / 2 / N[:, None]", "There is no denominator"),
        ("return x.sum()", "Return an array of shape (2, 2)"),
        ("return x * np.nan", "Yours gives [[nan, nan], [nan, nan]]"),
        ("return 'eight'", "Yours gives a value of type str"),
        ("return [[1], [2, 3]]", "Yours gives a value of type list"),
        ("return x[9]", "stopped with IndexError"),
        ("raise SystemExit", "stopped with SystemExit"),
        ("return balanced_matrix(x, n, N)", "stopped with RecursionError"),
        ("print(x)", "returns nothing"),
        ("return x if len(x) == 2 else None", "End every branch with return"),
    ],
)
def test_a_wrong_answer_is_explained_and_never_raises(body, words, said):
    verdict = said(f"def balanced_matrix(x, n, N):\n    {body}\ncheck(balanced_matrix)")
    assert words in verdict
    assert "it should give [[8, 3], [1.5, 5]]" in verdict  # 400 and 200 reported, so 300 each


def test_a_right_answer_may_change_its_arguments_and_return_lists(said):
    def balanced_matrix(listed, participants, people):
        listed *= (people / participants)[:, None]
        return ((listed + listed.T) / 2 / people[:, None]).tolist()

    assert [said(balanced_matrix)[:5], said(balanced_matrix)[:5]] == ["Right", "Right"]


def test_a_right_answer_may_be_a_complex_eigenvalue(said):
    def r_reopened(closed, school, u, r):
        before, after = (max(np.linalg.eigvals(c * u)) for c in (closed, closed + school))
        return complex(r * after / before)

    assert said(r_reopened).startswith("Right")


def test_check_says_how_to_call_it(said):
    assert "no brackets" in said(0.5)
    assert "Did you mean 'r_reopened'?" in said("def r_reopen(): ...\ncheck(r_reopen)")
