"""A chapter's first step, the same under epibook, papermill and JupyterLab."""

import ast
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..sources._checksums import inputs_read
from ._chapters import PARAMETERS_HEADING, declared_parameters
from ._checks import plan_run
from ._outputs import RESULTS_FOLDER
from ._report import Report


def start_chapter(chapter: str, namespace: Mapping[str, Any]) -> Report:
    """Check the parameters in a notebook's ``globals()``, choose the data, and open a report.

    Results go to ``epibook-results/<chapter>`` in the working folder, unless the ``epibook``
    command is running the notebook.
    """
    names = [*declared_parameters(chapter).model_fields, *_names_last_set(namespace)]
    inputs_read.clear()
    plan = plan_run(chapter, {name: namespace[name] for name in names if name in namespace})
    return Report(plan, Path(os.environ.get(RESULTS_FOLDER) or f"epibook-results/{chapter}"))


def _names_last_set(namespace: Mapping[str, Any]) -> list[str]:
    """Names assigned in the latest parameters cell: papermill injects misspelt ones unchecked."""
    for cell in reversed(namespace.get("In", [])):
        if cell.startswith(PARAMETERS_HEADING):
            nodes = ast.walk(ast.parse(cell))
            return [n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
    return []
