"""Executing a chapter with papermill, unless the cache holds that very run."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from filelock import FileLock

from .._errors import BuildError, InputError
from ..sources import data_path
from ..sources._cache import FORCED_SINCE
from ..sources._checksums import file_checksum, tree_checksum, versions
from ..sources._places import PACKAGE, cache_folder, numba_cache_setting
from ._chapters import PAGES, changed_values, chapter_text, checks_text, page_name
from ._outputs import CHECKS_RECORD, RESULTS_FOLDER, read_json
from ._plan import Plan

CELL_TIMEOUT_SECONDS = 3600


@dataclass(frozen=True)
class Job:
    """All that decides a chapter's results, in a form that can travel to another machine."""

    chapter: str
    text: str
    values: dict[str, Any]
    files: dict[str, Path]  # by parameter; one found beside another is "<parameter>.<its name>"
    key: str
    is_checks: bool = False


@dataclass(frozen=True)
class Run:
    """An executed page: its folder in the cache, which holds executed.ipynb and results/."""

    chapter: str
    folder: Path
    reused: bool
    is_checks: bool = False

    @property
    def page(self) -> str:
        return page_name(self.chapter, self.is_checks)

    @property
    def record(self) -> Path:
        """The page's provenance, which is the last file that it writes."""
        return self.results / (CHECKS_RECORD if self.is_checks else "provenance.json")

    @property
    def results(self) -> Path:
        return self.folder / "results"


def job_for(plan: Plan) -> Job:
    values = changed_values(plan.parameters)
    if plan.data != "own":
        values["data"] = plan.data
    files = {name: path.resolve() for name, path in plan.parameters.own_files.items()}
    files |= {".".join(n): path.resolve() for n, path in plan.parameters.companion_files.items()}
    library = library_checksum(with_estimates=plan.data != "real")
    text = (plan.is_checks and checks_text(plan.chapter)) or chapter_text(plan.chapter)
    checksums = {name: file_checksum(path) for name, path in files.items()}
    described = [text, values, checksums, library, versions()]
    key = hashlib.sha256(json.dumps(described).encode()).hexdigest()[:24]
    page = page_name(plan.chapter, plan.is_checks)
    return Job(plan.chapter, text, values, files, f"{page}-{key}", plan.is_checks)


def library_checksum(*, with_estimates: bool) -> str:
    code = [path for path in sorted(PACKAGE.iterdir()) if path.name != "_home"]
    data = [
        path for path in sorted(data_path().iterdir()) if with_estimates or path.name != "estimates"
    ]
    return tree_checksum([*code, *data, PAGES / "references.bib"])


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def execute(
    job: Job,
    *,
    cores: int,
    forced_since: float = 0,
    timeout_seconds: int = CELL_TIMEOUT_SECONDS,
    on_section: Callable[[str], None] = lambda heading: None,
) -> Run:
    """The job's run, executed now unless one was stored after `forced_since`."""
    folder = cache_folder() / "runs" / job.key
    folder.parent.mkdir(parents=True, exist_ok=True)
    run = Run(job.chapter, folder, reused=False, is_checks=job.is_checks)
    with FileLock(folder.with_suffix(".lock")):
        if run.record.exists() and run.record.stat().st_mtime >= forced_since:
            return replace(run, reused=True)
        with tempfile.TemporaryDirectory(dir=folder.parent, prefix="partial-") as scratch:
            work = Path(scratch, "work")
            _lay_out(job, work)
            environment = _environment(cores) | {FORCED_SINCE: str(forced_since)}
            _papermill(run.page, work, environment, timeout_seconds, on_section)
            if not replace(run, folder=work).record.exists():
                raise BuildError(f"Chapter {run.page} ended without calling book.finish().")
            shutil.rmtree(work / "inputs", ignore_errors=True)
            if folder.exists():
                folder.rename(Path(scratch, "outdated"))
            work.rename(folder)
    return run


def _lay_out(job: Job, work: Path) -> None:
    work.mkdir()
    (work / "chapter.py").write_text(job.text, encoding="utf-8")
    values = dict(job.values)
    # The notebook sees relative paths only, so a shared report tells nothing of the user's disk.
    for entry, source in job.files.items():
        name, _, companion = entry.partition(".")
        values[name] = f"inputs/{name}/{job.values[name]}"
        link = work / "inputs" / name / (companion or job.values[name])
        link.parent.mkdir(parents=True, exist_ok=True)
        try:
            link.symlink_to(source)
        except OSError:  # Windows allows links only in developer mode
            shutil.copyfile(source, link)
    (work / "parameters.json").write_text(json.dumps(values), encoding="utf-8")


def _environment(cores: int) -> dict[str, str]:
    settings = os.environ | numba_cache_setting()
    # One thread for linear algebra keeps its rounding, and so the tables, the same on any share.
    settings |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    settings |= {"NUMBA_NUM_THREADS": str(cores), "PYTHONUTF8": "1", RESULTS_FOLDER: "results"}
    # The notebook runs in another folder, where relative settings would mean something else.
    settings["EPIBOOK_CACHE"] = str(cache_folder())
    if (sources := settings.get("EPIBOOK_SOURCES")) and "://" not in sources:
        settings["EPIBOOK_SOURCES"] = str(Path(sources).expanduser().resolve())
    return settings


def _papermill(
    chapter: str,
    work: Path,
    environment: dict[str, str],
    timeout_seconds: int,
    on_section: Callable[[str], None],
) -> None:
    command = [sys.executable, "-m", "epibook.book._kernel", str(timeout_seconds)]
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8") as log,
        subprocess.Popen(
            command, cwd=work, env=environment, stdout=subprocess.PIPE, stderr=log, encoding="utf-8"
        ) as process,
    ):
        try:
            for heading in process.stdout or ():
                on_section(heading.strip())
        except BaseException:
            process.terminate()
            raise
        if process.wait():
            log.seek(0)
            raise _failure(chapter, work / "executed.ipynb", log.read(), timeout_seconds)


def _failure(chapter: str, notebook: Path, log: str, timeout_seconds: int) -> Exception:
    for cell in read_json(notebook)["cells"] if notebook.exists() else []:
        for error in (out for out in cell.get("outputs", []) if out["output_type"] == "error"):
            if error["ename"] in ("InputError", "SourceUnavailable"):
                return InputError(f"Chapter {chapter}: {error['evalue']}")
            kept = shutil.copyfile(notebook, cache_folder() / f"failed-{chapter}.ipynb")
            return BuildError(
                f"Chapter {chapter} failed with {error['ename']}: {error['evalue']}\n"
                f"in the cell:\n{''.join(cell['source'])}\nThe traceback is in {kept}"
            )
    if "CellTimeoutError" in log:
        return BuildError(
            f"Chapter {chapter} timed out: a cell ran for over {timeout_seconds} s. "
            "Raise --timeout, or try --quick."
        )
    cause = log.strip().splitlines()[-1] if log.strip() else "its process was stopped"
    return BuildError(f"Chapter {chapter} failed: {cause}")
