"""Imports point one way, and the public API is what `__all__` lists."""

import ast
import importlib
from importlib.util import resolve_name

import pytest

from epibook.book._gathered import public_modules
from epibook.sources._places import PACKAGE

HEIGHT = {
    **dict.fromkeys(["_errors", "_result"], 0),
    **dict.fromkeys(["demography", "inference", "contacts", "epidemics", "renewal", "orphans"], 1),
    **dict.fromkeys(["inputs", "sources", "parameters", "scorecard", "science"], 2),
    "studies": 3,
    "_front": 4,
    "figures": 5,
    "book": 6,
    "_released": 7,
}


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)


def imports(path):
    package = module_name(path).rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" for alias in node.names)


def may_import(importer, imported):
    (_, layer, *rest), (top, *target) = importer.split("."), imported.split(".")
    if top != "epibook":
        return HEIGHT[layer] >= HEIGHT["figures"] or top not in ("matplotlib", "seaborn", "IPython")
    if layer == target[0] == "studies":
        return rest[0] == target[1]
    return HEIGHT.get(target[0], 99) <= HEIGHT[layer]


def test_the_rule_can_fail():
    assert not may_import("epibook.demography._ages", "epibook.inputs.read_table")
    assert not may_import("epibook.studies.ethiopia._r", "epibook.studies.orphanhood.Parameters")
    assert not may_import("epibook.studies.ethiopia._r", "matplotlib.pyplot")


def test_imports_point_one_way():
    modules = [p for p in PACKAGE.rglob("*.py*") if p.suffix in (".py", ".pyi")]
    backwards = [
        f"{module_name(path)} imports {name}"
        for path in modules
        if module_name(path) not in ("epibook.__init__", "epibook.__main__")
        for name in imports(path)
        if not may_import(module_name(path), name)
    ]
    assert backwards == []


@pytest.mark.parametrize("name", public_modules())
def test_each_public_module_lists_and_documents_its_names(name):
    module = importlib.import_module(name)
    members = {member: getattr(module, member) for member in module.__all__}
    ours = {n: m for n, m in members.items() if getattr(m, "__module__", "").startswith("epibook")}
    assert [member for member, value in ours.items() if not value.__doc__] == []
