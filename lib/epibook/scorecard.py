"""Published figures beside recomputed ones."""

import math
from dataclasses import dataclass, replace
from typing import Literal

__all__ = ["Score", "Status", "compare", "not_compared"]

Status = Literal["reproduced", "differs", "calibrated", "cannot be checked", "not compared"]
# How the note of a row begins when its figure is not the study's. Such rows are counted apart.
OTHER_PAPER = "From another paper"


@dataclass(frozen=True)
class Score:
    """One row of a scorecard. The three numbers share a unit, which `target` names.

    A figure is "calibrated" when an input was chosen to match it, so agreement is no evidence.
    """

    target: str
    published: float | None
    computed: float | None
    tolerance: float | None
    status: Status
    note: str = ""


def compare(
    target: str, published: float, computed: float, tolerance: float, note: str = ""
) -> Score:
    """Score a figure as reproduced when it lies within an absolute tolerance of the paper's.

    Examples
    --------
    >>> compare("National R", published=1.62, computed=1.634, tolerance=0.02).status
    'reproduced'
    """
    gap = abs(computed - published)
    within = gap <= tolerance or math.isclose(gap, tolerance)
    status: Status = "reproduced" if within else "differs"
    return Score(target, float(published), float(computed), float(tolerance), status, note)


def not_compared(score: Score, why: str) -> Score:
    """Withdraw a verdict: the run's parameters are not the study's, or another row has it."""
    return replace(score, status="not compared", note=why)


def from_other_paper(score: Score, paper: str) -> Score:
    """Mark a figure that another paper published, so that it does not count for the study."""
    return replace(score, note=f"{OTHER_PAPER}: {paper}. {score.note}".strip())
