"""Clocks, agreement checks, profiles, and the way to a peer's environment."""

import cProfile
import multiprocessing
import pstats
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
RESULTS = ROOT / "_build" / "benchmarks"
PEERS = Path(__file__).with_name("peers")
PEER_PYTHON = ROOT / ".venv-peers" / "bin" / "python"
MOST_STANDARD_ERRORS = 5


class BenchmarkError(Exception):
    """A peer is missing, a command failed, or two sides disagree. No figure is stored."""


def row(work, measured, target="", met=None, profile=lambda: ""):
    """A line of the table. `profile` is called only if the target is missed."""
    verdict = "" if met is None else "met" if met else "**missed**"
    line = {"Work": work, "Measured": measured, "Target": target, "Verdict": verdict}
    return line | ({"profile": profile()} if target and not met else {})


def timed(work):
    """What `work` returns, and its wall seconds."""
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def median_seconds(work, repeats=5):
    return statistics.median(timed(work)[1] for _ in range(repeats))


def profile_of(work):
    """The functions in which `work` spends longest. Time in other threads shows as waiting."""
    with cProfile.Profile() as profile:
        work()
    functions = pstats.Stats(profile).stats.items()
    return longest({f"{Path(file).name} {name}": own[2] for (file, _, name), own in functions})


def longest(seconds_by_part):
    parts = sorted(seconds_by_part.items(), key=lambda part: -part[1])[:8]
    return "\n".join(f"{seconds:7.2f} s  {name}" for name, seconds in parts)


def require_agreement(peer, difference, standard_error):
    """The largest difference in standard errors, which must be one that chance can explain."""
    largest = np.max(np.abs(difference) / standard_error)
    if not largest < MOST_STANDARD_ERRORS:
        raise BenchmarkError(f"epibook and {peer} disagree, by {largest:.1f} standard errors.")
    return f"agrees within {largest:.1f} standard errors"


def squared_errors(draws):
    """The squared Monte Carlo error of each mean of chain x draw x parameter."""
    from epibook.inference import diagnose

    sizes = [diagnose(one).min_ess for one in np.moveaxis(draws, -1, 0)]
    return draws.var(axis=(0, 1)) / sizes


def require_peer(package):
    check = [PEER_PYTHON, "-c", f"import {package}"]
    if not PEER_PYTHON.exists() or subprocess.run(check, capture_output=True).returncode:
        raise BenchmarkError(f"{package} is not in .venv-peers. Run `make .venv-peers/installed`.")


def run_peer(script, **arrays):
    """Run a script of peers/ in the peers' environment. Arrays go in, and arrays come back."""
    with tempfile.TemporaryDirectory() as folder:
        given, returned = Path(folder, "given.npz"), Path(folder, "returned.npz")
        np.savez(given, **arrays)
        if subprocess.run([PEER_PYTHON, PEERS / script, given, returned]).returncode:
            raise BenchmarkError(f"{script} failed.")
        with np.load(returned) as results:
            return dict(results)


def apart(function, *arguments):
    """What `function` returns in a new process, and the peak MB of that or its largest child."""
    # A process started straight from this one would inherit its peak.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_with_peak, function, *arguments).result()


def _with_peak(function, *arguments):
    result = function(*arguments)
    usage = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    unit_bytes = 1 if sys.platform == "darwin" else 1024
    return result, max(each.ru_maxrss for each in usage) * unit_bytes / 1e6
