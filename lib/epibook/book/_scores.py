"""A scorecard as a table and as a sentence."""

from collections.abc import Iterable
from dataclasses import astuple, fields

import pandas as pd

from ..scorecard import Score
from ._text import html_table

_VERDICTS = {
    "reproduced": "reproduced within tolerance",
    "differs": "outside tolerance",
    "calibrated": "matched only by calibration",
    "cannot be checked": "that cannot be checked",
    "not compared": "not compared, as this run departs from the study",
}


def score_table(scores: Iterable[Score]) -> pd.DataFrame:
    table = pd.DataFrame(map(astuple, scores), columns=[field.name for field in fields(Score)])
    return table.astype(dict.fromkeys(["published", "computed", "tolerance"], float))


def score_html(table: pd.DataFrame, caption: str = "") -> str:
    view = table.drop(columns="note").dropna(axis=1, how="all")
    view = view.rename(columns={"computed": "recomputed"}).rename(columns=str.capitalize)
    return html_table(view, caption, searchable=len(table) > 15, notes=table["note"])


def score_sentence(table: pd.DataFrame) -> str:
    counts = table["status"].value_counts()
    parts = [f"{counts[status]} {words}" for status, words in _VERDICTS.items() if status in counts]
    return f"The scorecard holds {len(table)} figures: {'; '.join(parts)}."
