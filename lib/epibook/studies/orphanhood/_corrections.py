"""What the apparent errors in the published analysis change."""

import numpy as np
import pandas as pd

from ._composition import bootstrap_composition
from ._counts import double_loss
from ._estimates import fit_estimates
from ._inputs import StudyInputs, correct_slips
from ._world import WORLD, count_world, increase


def effect_of_slips(inputs: StudyInputs, *, draws: int = 1000, seed: int = 2020) -> pd.DataFrame:
    """The figures that the errors touch: ``as_published``, and ``corrected``.

    `inputs` are those of `read_study_inputs`, with the errors still in them.
    """
    columns = {
        "as_published": _affected_figures(inputs, True, draws, seed),
        "corrected": _affected_figures(correct_slips(inputs), False, draws, seed),
    }
    return pd.DataFrame(columns).rename_axis("figure")


def _affected_figures(
    inputs: StudyInputs, as_published: bool, draws: int, seed: int
) -> dict[str, float]:
    # One refit will do: no figure here carries the error of the curve.
    october = count_world(fit_estimates(inputs, replicates=1), draws=draws, seed=seed)
    april = count_world(
        fit_estimates(inputs, "april", replicates=1), draws=draws, seed=seed + as_published
    )
    key = ["region", "outcome"]
    world = october.by_region(as_published=as_published).set_index(key).loc[WORLD, "orphanhood"]
    growth = increase(april, october, as_published=as_published).set_index(key)
    growth = 100 * growth.loc[WORLD, "orphanhood"]
    composition = bootstrap_composition(inputs, draws=draws, seed=seed).to_frame()
    kenya = composition.set_index(["place", "parent", "child_age"]).sort_index()
    kenya = 100 * kenya.loc["KEN", "paternal", "10-17"]
    double = double_loss(october.estimates.counts, october.totals, as_published=as_published)
    return {
        "World: children who lost a parent": world["children"],
        "World: lower bound": world["lower"],
        "World: upper bound": world["upper"],
        "World: children who lost any caregiver": october.totals["primary_secondary"],
        "World: children who lost two primary caregivers": double.at["primary", "children"],
        "Increase from April: lower bound (%)": growth["lower"],
        "Increase from April: upper bound (%)": growth["upper"],
        "Iran: children who lost a parent": october.central.at["IRN", "orphanhood"],
        "Zimbabwe: children who lost a parent": october.central.at["ZWE", "orphanhood"],
        "Philippines: children who lost any caregiver": october.central.at[
            "PHL", "primary_secondary"
        ],
        "Kenya: orphans who are paternal and aged 10-17 (%)": kenya["share"],
        "Kenya: width of that share's interval (points)": np.ptp(kenya[["lower", "upper"]]),
    }
