"""What is assumed about the infection: who catches it, when they pass it on, and who falls ill."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..._errors import InputError
from ...demography import AgeBands, regroup_rates
from ...epidemics import GenerationTime, Pathogen
from ...inference import draw_from_interval
from ...inputs import parse_age_band
from ._parameters import (
    CRITICAL_RISK,
    STAGE_RATE_PER_DAY,
    STAGE_WEIGHTS,
    SUSCEPTIBILITY,
    SUSCEPTIBILITY_INTERVAL,
    SYMPTOM_RISK,
)


@dataclass(frozen=True, kw_only=True)
class Disease:
    """The assumptions of the model. The defaults are COVID-19 as in Trentini et al. (2021).

    Values by age are labelled by band, and need not match the classes of a model: a class takes
    the mean of its people's values. So a population's open band must start no earlier than theirs,
    as `Fieldwork.national` always does.

    Attributes
    ----------
    susceptibility, infectiousness
        Relative values by age.
    susceptibility_interval
        The 95% interval of each band whose susceptibility is uncertain.
    symptom_risk, critical_risk
        The chance of each outcome for one infection.
    stage_rate_per_day, stage_weights
        The rate gamma of leaving each stage, and each stage's infectiousness alpha.

    Examples
    --------
    >>> people = pd.Series({"0-19": 50, "20-59": 40, "60+": 10})
    >>> Disease().pathogen(people, [0, 20]).susceptibility.round(3).to_dict()
    {'0-19': 0.33, '20+': 1.094}
    """

    susceptibility: Mapping[str, float] = field(default_factory=SUSCEPTIBILITY.copy)
    susceptibility_interval: Mapping[str, Sequence[float]] | None = None
    infectiousness: Mapping[str, float] = field(default_factory=lambda: {"0+": 1.0})
    symptom_risk: Mapping[str, float] = field(default_factory=SYMPTOM_RISK.copy)
    critical_risk: Mapping[str, float] = field(default_factory=CRITICAL_RISK.copy)
    stage_rate_per_day: float = STAGE_RATE_PER_DAY
    stage_weights: Sequence[float] = STAGE_WEIGHTS

    def __post_init__(self) -> None:
        if not self.stage_rate_per_day > 0:
            raise InputError(f"stage_rate_per_day must be above 0; got {self.stage_rate_per_day}.")
        if not sum(self.stage_weights) > 0 or min(self.stage_weights) < 0:
            raise InputError(
                f"stage_weights must be 0 or more, and not all 0; got {list(self.stage_weights)}."
            )
        for name in ("symptom_risk", "critical_risk"):
            risks = dict(getattr(self, name))
            if not all(0 <= risk <= 1 for risk in risks.values()):
                raise InputError(f"{name} must be fractions from 0 to 1; got {risks}.")
        for band in self.susceptibility_interval or {}:
            if band not in self.susceptibility:
                raise InputError(
                    f"susceptibility_interval names the ages {band}. Use a group of "
                    f"susceptibility: {', '.join(self.susceptibility)}."
                )

    def pathogen(
        self,
        population: pd.Series,
        age_limits: Sequence[int],
        *,
        draws: int | None = None,
        seed: int = 0,
    ) -> Pathogen:
        """The pathogen on these age classes, with `draws` of its susceptibility if asked.

        Without `susceptibility_interval`, the study's values take the study's intervals, and any
        other values are taken as certain.
        """

        def on_classes(values: Mapping[str, float]) -> pd.Series:
            return regroup_rates(values, age_limits, population, split=True)

        susceptibility = on_classes(self.susceptibility)
        if draws is not None:
            bands = list(self.susceptibility)
            shares = [
                on_classes(dict(zip(bands, unit, strict=True))) for unit in np.eye(len(bands))
            ]
            drawn = self._susceptibility_draws(draws, seed) @ np.array(shares)
            susceptibility = pd.DataFrame(drawn, columns=AgeBands(age_limits).labels)
        return Pathogen(
            stage_days=1 / self.stage_rate_per_day,
            stage_weights=self.stage_weights,
            susceptibility=susceptibility,
            infectiousness=on_classes(self.infectiousness),
        )

    def risks(self, population: pd.Series, age_limits: Sequence[int]) -> pd.DataFrame:
        """The chance of each outcome (columns) for one infection in each age class."""
        given = {
            "infection": {"0+": 1.0},
            "symptoms": self.symptom_risk,
            "critical": self.critical_risk,
        }
        return pd.DataFrame(
            {
                outcome: regroup_rates(risk, age_limits, population, split=True).clip(0, 1)
                for outcome, risk in given.items()
            }
        )

    def generation_time(self) -> "GenerationTime":
        """The time from being infected to infecting someone else."""
        weights = np.array(self.stage_weights) / sum(self.stage_weights)
        return GenerationTime(np.arange(1, len(weights) + 1), self.stage_rate_per_day, weights)

    def scaled_under(
        self, age: int, *, infectiousness: float = 1, critical_risk: float = 1
    ) -> "Disease":
        """The same disease, with these factors applied to everyone younger than `age`.

        Examples
        --------
        >>> Disease().scaled_under(20, critical_risk=0).critical_risk
        {'0-19': 0.0, '20-59': 0.0054, '60+': 0.066}
        """

        def scaled(values: Mapping[str, float], factor: float) -> dict[str, float]:
            limits = np.array(sorted({age, *(parse_age_band(band).youngest for band in values)}))
            finer = regroup_rates(values, limits, split=True)
            return (finer * np.where(limits < age, factor, 1)).to_dict()

        return replace(
            self,
            infectiousness=scaled(self.infectiousness, infectiousness),
            critical_risk=scaled(self.critical_risk, critical_risk),
        )

    def sensitivity_cases(self) -> dict[str, tuple["Disease", float]]:
        """The paper's four sensitivity analyses: the assumptions, and a factor on R."""
        equal = replace(self, susceptibility={"0+": 1.0}, susceptibility_interval=None)
        return {
            "Equal susceptibility": (equal, 1.0),
            "Under-20s half as infectious": (self.scaled_under(20, infectiousness=0.5), 1.0),
            "R 20% lower": (self, 0.8),
            "R 20% higher": (self, 1.2),
        }

    def _susceptibility_draws(self, draws: int, seed: int) -> np.ndarray:
        intervals = self.susceptibility_interval
        if intervals is None:
            intervals = SUSCEPTIBILITY_INTERVAL if self.susceptibility == SUSCEPTIBILITY else {}
        columns = [
            draw_from_interval(value, *intervals.get(band, [value] * 2), draws=draws, seed=rng)
            for (band, value), rng in zip(
                self.susceptibility.items(),
                np.random.default_rng(seed).spawn(len(self.susceptibility)),
                strict=True,
            )
        ]
        return np.column_stack(columns)
