"""The process that executes one notebook, printing each section's heading as it gets there.

Run in a folder that holds chapter.py and parameters.json. Leaves executed.ipynb.
"""

import json
import os
import re
import shutil
import sys
import threading
from pathlib import Path
from typing import Any

import nbformat
import papermill
from traitlets.config import Config

from ._processes import end_descendants, wait_for_end
from ._prose import chapter_notebook


def _announce(cell: Any, cell_index: int) -> None:
    # A section that depends on a condition may not be on this run's page.
    conditional = any(tag.startswith("only-") for tag in cell.metadata.get("tags", []))
    if (
        cell.cell_type == "markdown"
        and not conditional
        and (heading := re.search(r"^## (.+)", cell.source, re.M))
    ):
        print(heading[1], flush=True)


def _end_with(command_pid: int, scratch: str) -> None:
    """A command that is killed outright cannot end its chapters, so they watch it."""
    wait_for_end(command_pid)
    end_descendants(os.getpid())
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(1)


def main(timeout_seconds: int, command_pid: int, scratch: str) -> None:
    threading.Thread(target=_end_with, args=(command_pid, scratch), daemon=True).start()
    nbformat.write(chapter_notebook(Path("chapter.py").read_text("utf-8")), "chapter.ipynb")
    # Our own kernel, whatever else is installed under its name, and no start-up files.
    kernel = Path(scratch, "kernels", "python3", "kernel.json")
    kernel.parent.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel.write_text(json.dumps({"argv": command, "display_name": "", "language": "python"}))
    os.environ.update(JUPYTER_PATH=scratch, IPYTHONDIR=scratch)
    # Socket files, unlike ports, cannot clash between chapters. Their paths must be short.
    sockets = os.name == "posix" and len(scratch) < 80
    manager = {"transport": "ipc", "ip": f"{scratch}/kernel"} if sockets else {}
    manager["connection_file"] = str(Path(scratch, "connection.json"))
    papermill.execute_notebook(
        "chapter.ipynb",
        "executed.ipynb",
        json.loads(Path("parameters.json").read_text(encoding="utf-8")),
        progress_bar=False,
        request_save_on_cell_execute=False,
        autosave_cell_every=0,
        start_timeout=300,
        execution_timeout=timeout_seconds,
        on_cell_start=_announce,
        config=Config({"KernelManager": manager}),
    )


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3])
