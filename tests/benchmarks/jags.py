"""The POLYMOD model run by the JAGS program."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from .measure import PEERS, BenchmarkError


def require_jags():
    if not shutil.which("jags"):
        raise BenchmarkError("JAGS is not on the PATH. Install it: `apt install jags`.")


def run_jags(diaries, *, chains, warmup, draws):
    """Chain x draw x parameter, the seconds to compile, and the seconds for each iteration.

    The parameters are the rates of cells with any contact, the background at home and the
    dispersion.
    """
    seen = diaries.band_sums(diaries.contacts).swapaxes(0, 1) > 0
    person, setting, other = np.nonzero(seen[:, diaries.band].swapaxes(0, 1))
    data = {
        "count": diaries.contacts[person, setting, other],
        "person": person + 1,
        "cell": seen.cumsum().reshape(seen.shape)[setting, diaries.band[person], other],
        "setting": setting + 1,
        "level": diaries.exposure[person, setting, other] + 1,
        "levels": diaries.exposure.max() + 1,
        "people": len(diaries),
        "cells": seen.sum(),
    }
    start = {"rate": np.full(seen.sum(), 0.3), "background": [0.1] * 3, "dispersion": 3}
    script = [
        'model in "polymod.bug"',
        'data in "data.R"',
        f"compile, nchains({chains})",
        *[f'parameters in "start{c}.R", chain({c})' for c in range(1, chains + 1)],
        "initialize",
        'samplers to "compiled"',  # the times of these files are the clock
        f"adapt {warmup}",
        *[f"monitor {name}" for name in ("rate", "background[1]", "dispersion")],
        'parameters to "warm"',
        f"update {draws}",
        'parameters to "sampled"',
        "coda *",
        "exit",
    ]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        shutil.copy(PEERS / "polymod.bug", folder)
        (folder / "data.R").write_text(_as_r(data))
        for chain in range(1, chains + 1):
            seeded = _as_r(start | {".RNG.seed": chain}) + '".RNG.name" <- "base::Mersenne-Twister"'
            (folder / f"start{chain}.R").write_text(seeded + "\n")
        (folder / "script").write_text("\n".join(script) + "\n")
        run = subprocess.run(["jags", "script"], cwd=folder, capture_output=True, text=True)
        if not (folder / "CODAchain1.txt").exists():
            raise BenchmarkError(f"JAGS failed:\n{run.stdout}{run.stderr}")
        traces = [np.loadtxt(file, usecols=1) for file in sorted(folder.glob("CODAchain*.txt"))]
        began, compiled, warm, sampled = (
            (folder / name).stat().st_mtime for name in ("script", "compiled", "warm", "sampled")
        )
    samples = np.reshape(traces, (chains, -1, draws)).swapaxes(1, 2)
    return samples, compiled - began, (sampled - warm) / (chains * draws)


def _as_r(values):
    return "".join(
        f'"{name}" <- c({",".join(map(str, np.ravel(value).tolist()))})\n'
        for name, value in values.items()
    )
