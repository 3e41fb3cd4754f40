"""Fitting the model, and keeping a fit."""

from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ..._errors import InputError
from ...epidemics import GammaDelay
from ...inference import Diagnostics, Samples, diagnose, sample_nuts
from ...sources import read_archive, write_archive
from ._data import RegionalData
from ._model import Draws, Model, Priors
from ._setting import Setting

_FORMAT, _VERSION = "epibook renewal fit", 1
_FEW_REGIONS = 8  # with more, the shared effects are tightly correlated


@dataclass(frozen=True)
class Fit:
    """A fitted model: enough to run any scenario, with no refit and none of the deaths.

    Attributes
    ----------
    draws
        The posterior, one chain after another.
    several_modes
        Whether searches from different starts found separate peaks of the posterior. The chains
        start near the best, and their diagnostics cannot show that they missed another.
    seconds
        Wall time of sampling, warm-up included.
    """

    setting: Setting
    draws: Draws
    diagnostics: Diagnostics
    several_modes: bool
    seconds: float

    def save(self, path: str | Path) -> None:
        """Write the fit to a file of arrays, tables and text, which later releases can open."""
        # The fields' names are the format: to change one, raise the version and convert in `load`.
        write_archive(path, {"format": _FORMAT, "version": _VERSION, **asdict(self)})

    @classmethod
    def load(cls, path: str | Path) -> "Fit":
        """Reopen a fit that `save` wrote."""
        stored = read_archive(path)
        if not isinstance(stored, dict) or stored.get("format") != _FORMAT:
            raise InputError(f"{Path(path).name} is not a saved fit. Write one with Fit.save.")
        if stored["version"] != _VERSION:
            raise InputError(
                f"{Path(path).name} has format version {stored['version']}, and this epibook "
                f"reads version {_VERSION}. Upgrade epibook, or fit again."
            )
        model = stored["setting"]["model"]
        for delay in ("generation", "incubation", "onset_to_death"):
            model[delay] = GammaDelay(**model[delay])
        model["priors"] = Priors(**model["priors"])
        return cls(
            Setting(**stored["setting"] | {"model": Model(**model)}),
            Draws(**stored["draws"]),
            Diagnostics(**stored["diagnostics"]),
            stored["several_modes"],
            stored["seconds"],
        )


def fit_model(
    data: RegionalData,
    model: Model | None = None,
    *,
    seed: int,
    draws: int = 1500,
    warmup: int = 300,
    rounds: int = 3,
) -> Fit:
    """Fit the hierarchical renewal model to all of `data`, by the No-U-Turn sampler.

    A report that covers n days is negative binomial, with the expected deaths of those days as
    its mean and n times the daily dispersion. That gives it the variance of a sum of n days at
    a steady rate. Regions with too few deaths are set aside: see `start_dates`.

    Parameters
    ----------
    draws, warmup
        For each chain.
    rounds
        Two chains run in each round. While `Diagnostics.shortfalls` finds any, another round
        with smaller steps adds its chains, up to this many. Check ``fit.diagnostics``.

    Examples
    --------
    >>> from epibook.studies.south_africa import practice_data, project
    >>> data = practice_data(seed=1).data.until("2020-05-29").only(["EC", "WC"])
    >>> fit = fit_model(data, seed=1, draws=100, warmup=100, rounds=1)
    >>> project(fit).rt_on().set_index("region")["above_one"].round(1).to_dict()
    {'EC': 1.0, 'WC': 1.0}
    """
    return fit_setting(
        Setting.from_data(data, model or Model()),
        data.deaths,
        seed=seed,
        draws=draws,
        warmup=warmup,
        rounds=rounds,
    )


def fit_setting(
    setting: Setting, deaths: pd.DataFrame, *, seed: int, draws: int, warmup: int, rounds: int
) -> Fit:
    from ._posterior import Posterior

    if draws < 4 or warmup < 20 or rounds < 1:
        raise InputError("A fit needs at least 4 draws, 20 of warm-up and 1 round.")
    posterior = Posterior.given(setting, deaths)
    runs: list[Samples] = []
    for round_seed in np.random.SeedSequence(seed).generate_state(rounds):
        runs.append(
            sample_nuts(
                posterior.density,
                posterior.initial_point,
                seed=int(round_seed),
                warmup=warmup,
                draws=draws,
                target_accept=0.95 if runs else 0.85,
                low_rank=bool(runs) or len(setting.names) > _FEW_REGIONS,
            )
        )
        samples = sum(runs[1:], runs[0])
        parameters = posterior.parameters(samples.draws)
        diagnostics = diagnose(parameters, samples)
        if not diagnostics.shortfalls():
            break
    return Fit(
        setting, posterior.named(parameters), diagnostics, posterior.several_modes, samples.seconds
    )
