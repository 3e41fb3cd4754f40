"""The files of a results folder that are not tables or figures."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

# Of results.json and provenance.json. A reader must go on opening every released version.
FORMAT_VERSION = 1
# The environment variable by which the command tells a notebook where to write.
RESULTS_FOLDER = "_EPIBOOK_RESULTS"
# The provenance and results of a checks page, which shares its lesson's folder.
CHECKS_RECORD = "checks.json"


def write_json(path: Path, value: Mapping[str, Any]) -> None:
    text = json.dumps(_plain(value), indent=2, ensure_ascii=False, default=str)
    path.write_text(f"{text}\n", encoding="utf-8")


def read_json(path: Path) -> dict[str, Any]:
    return json.loads(path.read_text(encoding="utf-8"))


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
