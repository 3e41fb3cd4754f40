"""Running one chapter many times, here or on a cluster's workers."""

import hashlib
import io
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._errors import BuildError, InputError
from ..sources._checksums import versions
from ._build import console, plan_runs, progress_display
from ._comparison import COMPARISON_FILES, run_name, write_comparison
from ._execute import Job, available_cores, execute, job_for, library_checksum
from ._publish import check_out_folder, is_current, publish
from ._site import render

# The run's number, and its site as a zip or the reason that it has none.
_Outcome = tuple[int, bytes | BaseException]


def run_sweep(
    chapter: str,
    sets: list[dict[str, Any]],
    out: Path,
    *,
    scheduler: str | None = None,
    at_once: int | None = None,
    checks: bool = True,
) -> int:
    """Give each set a folder of `out`, skipping those already there. Returns how many failed."""
    check_out_folder(out, COMPARISON_FILES)
    plans = plan_runs([(chapter, values) for values in sets], checks=checks)
    jobs = {number: [job_for(plan) for plan in pages] for number, pages in enumerate(plans, 1)}
    keys = {number: " ".join(job.key for job in pages) for number, pages in jobs.items()}
    for number in jobs:
        check_out_folder(out / run_name(number))
    waiting = {n: job for n, job in jobs.items() if not is_current(out / run_name(n), keys[n])}
    if len(waiting) < len(jobs):
        console.print(f"Resuming: {len(jobs) - len(waiting)} of {len(jobs)} runs are already done.")
    errors: dict[int, str] = {}
    outcomes = _on_cluster(waiting, scheduler) if scheduler else _here(waiting, at_once)
    with progress_display() as bar:
        bar.add_task(f"Running {chapter} {len(waiting)} times")
        for number, outcome in outcomes:
            if isinstance(outcome, BaseException):
                errors[number] = (str(outcome) or type(outcome).__name__).splitlines()[0]
            else:
                with tempfile.TemporaryDirectory() as site:
                    zipfile.ZipFile(io.BytesIO(outcome)).extractall(site)
                    publish(Path(site), out / run_name(number), key=keys[number])
            console.print(f"{run_name(number)} of {len(jobs)}: {errors.get(number, 'done')}")
    write_comparison([lesson for lesson, *_ in plans], errors, out)
    return len(errors)


def _here(jobs: dict[int, list[Job]], at_once: int | None) -> Iterator[_Outcome]:
    at_once = max(1, min(at_once or available_cores(), len(jobs)))
    cores = max(1, available_cores() // at_once)
    # Each thread only waits for the processes that execute and render its run.
    pool = ThreadPoolExecutor(at_once)
    try:
        numbers = {pool.submit(_zipped_site, job, cores): number for number, job in jobs.items()}
        for future in as_completed(numbers):
            yield numbers.pop(future), future.exception() or future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _on_cluster(jobs: dict[int, list[Job]], scheduler: str) -> Iterator[_Outcome]:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs dask: pip install "dask[distributed]".') from None
    try:
        client = distributed.Client(scheduler, timeout=10)
    except (OSError, ValueError):
        raise InputError(
            f"No dask scheduler answers at {scheduler}. Start one with `dask scheduler`, "
            "or leave out --scheduler to run here."
        ) from None
    with client:
        if not client.nthreads():
            console.print("The scheduler has no workers yet. Waiting for one.")
        # Sent as tasks and not scattered, so that the scheduler can resend what a lost worker held.
        paths = {path for lesson, *_ in jobs.values() for path in lesson.files.values()}
        contents = {path: client.submit(bytes, path.read_bytes()) for path in paths}
        library = library_checksum(with_estimates=True)
        numbers = {
            client.submit(
                _on_worker,
                [replace(lesson, files={}), *checks],
                {name: contents[path] for name, path in lesson.files.items()},
                library,
                pure=False,
            ): number
            for number, (lesson, *checks) in jobs.items()
        }
        for future, result in distributed.as_completed(
            numbers, with_results=True, raise_errors=False
        ):
            # A failure arrives as (type, error, traceback).
            yield numbers.pop(future), result[1] if isinstance(result, tuple) else result


def _on_worker(pages: list[Job], contents: dict[str, bytes], library: str) -> bytes:
    if library != library_checksum(with_estimates=True):
        raise BuildError("A worker has another version of epibook. Install the same one on all.")
    # The caller's key knows nothing of this machine's numerical libraries.
    mine = hashlib.sha256(repr(versions()).encode()).hexdigest()[:8]
    lesson, *checks = (replace(job, key=f"{job.key}-{mine}") for job in pages)
    with tempfile.TemporaryDirectory(prefix="epibook-") as scratch:
        files = {name: Path(scratch, name) for name in contents}
        for name, content in contents.items():
            files[name].write_bytes(content)
        return _zipped_site([replace(lesson, files=files), *checks], cores=1)


def _zipped_site(pages: list[Job], cores: int) -> bytes:
    runs = [execute(job, cores=cores) for job in pages]
    with tempfile.TemporaryDirectory(prefix="epibook-") as scratch:
        site = render(runs, Path(scratch), whole_book=False)
        return Path(shutil.make_archive(f"{scratch}/site", "zip", site)).read_bytes()
