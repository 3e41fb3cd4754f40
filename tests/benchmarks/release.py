"""What a person waits for, beside the last release: reruns, cold builds and a sweep."""

import io
import os
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path

from epibook.sources import published

from .commands import timed_command
from .measure import RESULTS, ROOT, apart, row

RELEASE = "657d338"
SIDES = {
    "released": {
        "cache": RESULTS / "cache-released",
        "code": [RESULTS / RELEASE / "lib", RESULTS / RELEASE / "more"],
    },
    "present": {"cache": RESULTS / "cache-present", "code": [ROOT / "lib"]},
}
# The release takes about six seconds a country, so a first look may want fewer.
SWEPT = int(os.environ.get("EPIBOOK_SWEPT_COUNTRIES", "50"))
# For each chapter of the release, a parameter that needs no new fit, and other values of it: three
# for the command, and the last for a live kernel.
CHANGES = {
    "ethiopia": ("r0", ["2.0", "1.8", "2.4", "2.2"]),
    "south-africa": ("projection_days", ["45", "120", "200", "60"]),
    "orphanhood": ("country", ["Peru", "India", "Kenya", "Brazil"]),
    "contact-matrices": ("country", ["Peru", "India", "Italy", "Brazil"]),
    "outbreak": ("r0", ["2.0", "1.5", "2.4", "2.2"]),
}


def beside_the_release():
    _check_out_release()
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch)
        return [*_cold_builds(out), *_reruns(out), _sweep(out)]


def _cold_builds(out):
    seconds, profiles = {}, {}
    for name, (side, options) in {
        "released": ("released", []),
        "lessons": ("present", ["--no-checks"]),
        "book": ("present", []),
    }.items():
        shutil.rmtree(SIDES[side]["cache"], ignore_errors=True)
        _epibook(side, "fetch")  # downloads are not timed
        command = "build", "--data", "real", "--out", out / name, *options
        (seconds[name], profiles[name]), peak_mb = apart(_epibook, side, *command)
    again, _ = _epibook("present", *command)
    old, lessons, book = seconds.values()
    return [
        row(
            "Whole book, real data, full settings, cold",
            f"{book:.0f} s: {book / old:.2f} times the release's {old:.0f} s",
            "1.25 times, and under 300 s",
            book <= min(1.25 * old, 300),
            lambda: profiles["book"],
        ),
        row("Its largest process", f"{peak_mb / 1000:.2f} GB", "under 3 GB", peak_mb < 3000),
        row(
            "Rebuild with nothing changed",
            f"{again:.1f} s, {again / book:.1%} of the cold build",
            "under 15%",
            again < 0.15 * book,
        ),
        row(
            "The lessons alone, cold",
            f"{lessons:.0f} s: {lessons / old:.2f} times the release's book",
            "0.6 times",
            lessons <= 0.6 * old,
            lambda: profiles["lessons"],
        ),
    ]


def _reruns(out):
    rows, ratios = [], []
    for chapter, (name, values) in CHANGES.items():
        olds, news = [], []
        for value in values[:-1]:  # in turn, so that a slow minute slows both
            command = "run", chapter, "--data", "real", "-p", name, value
            olds.append(_epibook("released", *command, "--out", out / f"old-{chapter}"))
            news.append(_epibook("present", *command, "--out", out / chapter, "--no-checks"))
        (old, _), (new, profile) = (statistics.median_low(runs) for runs in (olds, news))
        ratios.append((old / new, f"That of {chapter}:\n{profile}"))
        measured = f"{new:.1f} s: {old / new:.1f} times as fast as the release's {old:.0f} s"
        work = f"`{chapter}` with another `{name}`"
        rows.append(row(work, measured, "2 times", old >= 2 * new, partial(str, profile)))
    median, profile = statistics.median_low(ratios)
    work, measured = "The median of those reruns", f"{median:.2f} times"
    return [*rows, row(work, measured, "3 times", median >= 3, partial(str, profile))]


def _sweep(out):
    countries = list(published("contact-matrices", "countries")["iso3"][::3][:SWEPT])
    (out / "grid.yml").write_text(f"country: {countries}\n", encoding="utf-8")
    command = "sweep", "outbreak", out / "grid.yml", "--data", "real"
    old, _ = _epibook("released", *command, "--out", out / "old-sweep")
    new, _ = _epibook("present", *command, "--out", out / "sweep", "--no-checks")
    one = "run", "outbreak", "-p", "country", "Fiji", "--data", "real", "--no-checks"
    measured = f"{new:.0f} s: {old / new:.1f} times as fast as the release's {old:.0f} s"
    return row(
        f"A sweep of `outbreak` over {SWEPT} countries",
        measured,
        "4 times",
        old >= 4 * new,
        lambda: (
            "One country on its own, which pays for starting up as a sweep does once:\n"
            + _epibook("present", *one, "--out", out / "one")[1]
        ),
    )


def _check_out_release():
    """The release's files, with the packages that only it imports."""
    if not (RESULTS / RELEASE).exists():
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(RESULTS / RELEASE, filter="data")
        install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target"]
        packages = "lazy-loader", "pooch", "seaborn"
        subprocess.run([*install, RESULTS / RELEASE / "more", *packages], check=True)
        # Its install had no JupyterLab, which brings this and so slows every import of nbformat.
        (RESULTS / RELEASE / "more" / "rfc3987_syntax.py").write_text("raise ImportError")


def _epibook(side, *arguments):
    seconds, profile = timed_command(*arguments, **SIDES[side])
    print(f"{seconds:6.1f} s  {side}: {' '.join(map(str, arguments[:2]))}", file=sys.stderr)
    return seconds, profile
