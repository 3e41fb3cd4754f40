"""A scorecard as a table and as a sentence."""

from collections.abc import Iterable
from dataclasses import astuple, fields

import pandas as pd

from ..scorecard import OTHER_PAPER, Score
from ._text import html_table

_VERDICTS = {
    "reproduced": "reproduced within tolerance",
    "differs": "outside tolerance",
    "calibrated": "matched only by calibration",
    "cannot be checked": "that cannot be checked",
    "not compared": "not compared, for the reason given",
}


def score_table(scores: Iterable[Score]) -> pd.DataFrame:
    table = pd.DataFrame(map(astuple, scores), columns=[field.name for field in fields(Score)])
    return table.astype(dict.fromkeys(["published", "computed", "tolerance"], float))


def score_html(table: pd.DataFrame, caption: str = "") -> str:
    view = table.drop(columns="note").dropna(axis=1, how="all")
    view = view.rename(columns={"computed": "recomputed"}).rename(columns=str.capitalize)
    return html_table(view, caption, searchable=len(table) > 15, notes=table["note"])


def by_paper(table: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of the study's own figures, and those of other papers'."""
    other = table["note"].fillna("").astype(str).str.startswith(OTHER_PAPER)
    return table[~other], table[other]


def score_sentence(table: pd.DataFrame) -> str:
    own, other = by_paper(table)
    sentence = f"The scorecard holds {len(own)} figures of the study: {_verdicts(own)}."
    if len(other):
        sentence += f" Counted apart are {len(other)} of other papers: {_verdicts(other)}."
    return sentence


def _verdicts(table: pd.DataFrame) -> str:
    counts = table["status"].value_counts()
    return "; ".join(f"{counts[s]} {words}" for s, words in _VERDICTS.items() if s in counts)
