"""Every package that the code imports is declared, and not merely brought along by another."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from epibook.sources._checksums import _LIBRARIES
from epibook.sources._places import HOME
from tests.imports import names_used

PROJECT = tomllib.loads((HOME / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
FOR_USERS = [line for extra in EXTRAS.keys() - {"test"} for line in EXTRAS[extra]]
PROVIDERS = packages_distributions()


def names(requirements):
    return {canonicalize_name(Requirement(line).name) for line in requirements}


def undeclared(files, requirements):
    found, declared = set(), names(requirements)
    for file in files:
        tree = ast.parse(file.read_text(encoding="utf-8"))
        # The package's name is for relative imports, of any depth.
        for name in names_used(tree, "epibook.a.b.c.d"):
            top = name.partition(".")[0]
            ours = top in {*sys.stdlib_module_names, "epibook", "tests"}
            if not ours and not names(PROVIDERS.get(top, [top])) & declared:
                found.add(top)
    return sorted(found)


def test_the_check_can_fail(tmp_path):
    (file := tmp_path / "a.py").write_text("import os, numpy\ndef f():\n    from yaml import load")
    assert undeclared([file], ["numpy>=2"]) == ["yaml"]


def test_the_library_and_chapters():
    files = [*(HOME / "lib").rglob("*.py"), *(HOME / "chapters").rglob("*.py")]
    assert undeclared(files, PROJECT["dependencies"] + FOR_USERS) == []
    assert set(_LIBRARIES) - {"epibook"} <= names(PROJECT["dependencies"])


def test_the_tests():
    files = [file for file in (HOME / "tests").rglob("*.py") if "benchmarks" not in file.parts]
    assert undeclared(files, PROJECT["dependencies"] + FOR_USERS + EXTRAS["test"]) == []
