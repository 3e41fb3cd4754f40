"""Ending a chapter's processes, by means that Linux, macOS and Windows share."""

import time
from contextlib import suppress

import psutil


def end_tree(pid: int) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        process.suspend()  # so that it starts no more
        end_descendants(pid)
        process.kill()


def end_descendants(pid: int) -> None:
    """A kernel has a session of its own, so no signal to its parent's group reaches it."""
    with suppress(psutil.Error):
        for child in reversed(psutil.Process(pid).children(recursive=True)):
            with suppress(psutil.Error):
                child.kill()


def wait_for_end(pid: int) -> None:
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(pid)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.25)
