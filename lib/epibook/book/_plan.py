"""Everything that is checked before a chapter does long work."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import yaml

from .._errors import InputError
from ..parameters import _NOTHING, ChapterParameters, alternatives
from ..sources import SourceUnavailable, fetch_sources
from ._chapters import checks_text, declared_parameters, parameters_of

if TYPE_CHECKING:
    from ..inputs import Loaded

Data = Literal["real", "practice", "own"]


@dataclass(frozen=True)
class Plan:
    """A run that is known to be possible: checked values, files read, and the data it will use."""

    chapter: str
    parameters: ChapterParameters
    loaded: "dict[str, Loaded[Any]]"
    data: Data
    fell_back: bool = False
    is_checks: bool = False


def plan_run(
    chapter: str,
    values: Mapping[str, Any],
    progress: Callable[[int, int], None] | None = None,
    *,
    is_checks: bool = False,
) -> Plan:
    parameters = declared_parameters(chapter).checked(values)
    data: Data = "own" if parameters.own_files else "real"
    plan = Plan(chapter, parameters, parameters.read_inputs(), data, is_checks=is_checks)
    if parameters.data == "practice" and not parameters.own_files:
        return replace(plan, data="practice")
    groups = parameters.needed_sources() + parameters.sources_for_checks() * is_checks
    try:
        fetch_sources(groups, progress=progress)
    except SourceUnavailable:
        if parameters.data == "real" or parameters.own_files:
            raise
        return replace(plan, data="practice", fell_back=True)
    return plan


def plan_checks(lesson: Plan, progress: Callable[[int, int], None] | None = None) -> Plan | None:
    """The checks that go with a lesson, on only those of its values that they depend on."""
    text = checks_text(lesson.chapter)
    if text is None or lesson.data == "own":
        return None
    values = {name: getattr(lesson.parameters, name) for name in parameters_of(text)}
    values |= {"data": "practice"} if lesson.data == "practice" else {}
    return plan_run(lesson.chapter, values, progress, is_checks=True)


class _TextLoader(yaml.BaseLoader):
    """Leaves every scalar as text, for the declared type to convert, and refuses repeated names."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        names = [name.value for name, _ in node.value]
        for position, (name, _) in enumerate(node.value):
            if name.value in names[:position]:
                problem = f"{name.value} is set twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=name.start_mark)
        return super().construct_mapping(node, deep)


def read_yaml(path: Path) -> Any:
    try:
        return yaml.load(path.read_bytes(), _TextLoader)
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the path.") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(
            f"{path}{line}: {error.problem}. Write one `name: value` a line, indented with spaces."
        ) from None
    except yaml.YAMLError:
        raise InputError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None


def read_parameter_file(chapter: str, path: Path) -> dict[str, Any]:
    values = read_yaml(path) or {}
    if not isinstance(values, dict):
        raise InputError(f"{path} must hold one `name: value` a line, as in `seed: 7`.")
    return files_relative_to(path.parent, chapter, values)


def files_relative_to(folder: Path, chapter: str, values: dict[str, Any]) -> dict[str, Any]:
    fields = declared_parameters(chapter).model_fields

    def is_file(name: str, value: Any) -> bool:
        declared = name in fields and Path in alternatives(fields[name].annotation)
        return declared and isinstance(value, str) and value.lower() not in _NOTHING

    return {
        name: folder / Path(value).expanduser() if is_file(name, value) else value
        for name, value in values.items()
    }
