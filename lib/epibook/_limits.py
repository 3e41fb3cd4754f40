"""Limits on the size and nesting of parameters, whether from a file, a -p value or a program."""

from typing import Any

import yaml

MOST_CHARACTERS = 1_000_000
MOST_VALUES = 50_000
MOST_LEVELS = 20

_TOO_DEEP = f"it is nested past the limit of {MOST_LEVELS} levels. Check its brackets and indents."
_USE_A_FILE = "Give data in a data file, and split a large grid."


class TooLarge(ValueError):
    """Past a limit. The message follows the name of the file or parameter."""


def check_size(
    value: Any, *, most_values: int = MOST_VALUES, most_characters: int = MOST_CHARACTERS
) -> None:
    """Refuse a value that is too large with its aliases written out, without writing them out."""
    waiting, values, characters = [(value, 0)], 1, 0
    while waiting:
        item, level = waiting.pop()
        if level > MOST_LEVELS:
            raise TooLarge(_TOO_DEEP)
        if isinstance(item, str | bytes):
            characters += len(item)
            _at_most(characters, most_characters, "characters")
        elif isinstance(item, dict | list | tuple):
            parts = [*item, *item.values()] if isinstance(item, dict) else item
            values += len(parts)
            _at_most(values, most_values, "values")
            waiting += [(part, level + 1) for part in parts]


def load_yaml(text: str | bytes) -> Any:
    """Lists, mappings and text, within the limits. Each declared type converts its own text."""
    check_size(text)
    value = yaml.load(text, _Loader)
    check_size(value)
    return value


def _at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise TooLarge(
            f"it is past the limit of {limit:,} {what}, counting each alias in full. {_USE_A_FILE}"
        )


class _Loader(yaml.BaseLoader):
    """Stops reading at a limit, and refuses repeated names."""

    level = values = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.values += 1
        _at_most(self.values, MOST_VALUES, "values")
        if self.level > MOST_LEVELS:
            raise TooLarge(_TOO_DEEP)
        self.level += 1
        node = super().compose_node(parent, index)
        self.level -= 1
        return node

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for name, _ in node.value:
            if isinstance(name, yaml.ScalarNode):
                if name.value in seen:
                    problem = f"{name.value} is set twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=name.start_mark)
                seen.add(name.value)
        return super().construct_mapping(node, deep)
