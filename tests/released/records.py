"""Where the records of each release are. `record.py` says how they are made."""

import json
import zipfile
from pathlib import Path

RELEASES = sorted(Path(__file__).parent.glob("[0-9]*/"))


def read(release, name):
    return json.loads((release / f"{name}.json").read_text(encoding="utf-8"))


def unpacked(release, name, folder):
    with zipfile.ZipFile(release / f"{name}.zip") as archive:
        archive.extractall(folder)
    return folder
