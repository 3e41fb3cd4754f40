"""A scorecard as a table and as a sentence."""

from collections.abc import Iterable
from dataclasses import astuple, fields

import pandas as pd

from ..scorecard import Score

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


def score_view(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(columns=str.capitalize).rename(columns={"Computed": "Recomputed"})


def score_sentence(table: pd.DataFrame) -> str:
    counts = table["status"].value_counts()
    parts = [f"{counts[status]} {words}" for status, words in _VERDICTS.items() if status in counts]
    return f"The scorecard holds {len(table)} figures: {'; '.join(parts)}."
