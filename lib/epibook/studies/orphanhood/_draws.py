"""From a model's draws of deaths to draws of orphans."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._errors import InputError
from ..._result import Origin
from ...inputs import parse_sex
from ...orphans import OrphanDraws
from ...orphans._children import GROUPS, OLDEST_AGE, SEXES
from ._estimates import Estimates, shipped_estimates
from ._places import place_name


def orphan_draws(
    deaths: Mapping[str, ArrayLike],
    *,
    ages: Sequence[str],
    country: str,
    estimates: Estimates | None = None,
    oldest_age: int = OLDEST_AGE,
    seed: int = 2020,
) -> OrphanDraws:
    """Turn many draws of deaths by age and sex, as from an epidemic model, into orphans.

    A study country uses its children per adult. Any other uses its total deaths and a draw of
    orphans per death from the curve, with all of the curve's error. One seed always gives the
    same orphans per death, so two scenarios can be compared draw by draw.

    Parameters
    ----------
    deaths
        For "female" and for "male", an array of draw x age band.
    ages
        The bands, such as "40-44" and "80+".

    Examples
    --------
    >>> deaths = {"female": [[10, 50], [20, 80]], "male": [[15, 60], [25, 90]]}
    >>> result = orphan_draws(deaths, ages=["20-59", "60+"], country="Italy")
    >>> result.orphans.shape, result.method
    ((2,), 'children per adult')
    """
    deaths = {parse_sex(sex): values for sex, values in deaths.items()}
    arrays = [np.atleast_2d(np.asarray(deaths[sex], float)) for sex in SEXES if sex in deaths]
    if [array.shape[1:] for array in arrays] != [(len(ages),)] * 2 or len({*map(len, arrays)}) > 1:
        raise InputError(
            f'deaths must hold "female" and "male", each as draws x {len(ages)} age bands; got '
            f"{ {sex: np.shape(values) for sex, values in deaths.items()} }."
        )
    died = np.hstack(arrays)
    if not (np.isfinite(died) & (died >= 0)).all():
        raise InputError("deaths holds a negative or missing number. Give counts of 0 or more.")
    estimates = estimates or shipped_estimates()
    code = estimates.code_of(country)
    origin: Origin = "simulated" if estimates.origin == "simulated" else "observed"
    if code in estimates.children:
        rows = pd.DataFrame({"age": [*ages, *ages], "sex": np.repeat(SEXES, len(ages))})
        per_death = estimates.children[code].per_death(rows, oldest_age=oldest_age)
        groups = pd.DataFrame(died @ per_death.to_numpy(), columns=GROUPS)
        orphans = groups.sum(axis=1).to_numpy()
        return OrphanDraws(orphans, groups, "children per adult", note_on_children(code), origin)
    ratios = estimates.draw_per_death(errors="full", draws=len(died), seed=seed, only=code)[code]
    orphans = died.sum(axis=1) * ratios.to_numpy()
    return OrphanDraws(orphans, None, "curve", note_on_curve(code), origin)


def note_on_children(code: str) -> str:
    return (
        "Each death is multiplied by the children that an adult of that age and sex had in "
        f"{place_name(code, article=True)} in 2020."
    )


def note_on_curve(code: str) -> str:
    return (
        f"The study has no fertility by age for {place_name(code, article=True)}, so total deaths "
        "are multiplied by the orphans per death that its curve gives for the country's total "
        "fertility. That assumes that people die at the ages at which they died of COVID-19."
    )
