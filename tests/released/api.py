"""The library, commands and parameters described by their names, and what breaks a description.

A description maps each name to what a caller relies on: the arguments of a function or class as
a list, such as ``["matrix", "*", "days=730"]``, or else a few words, such as ``"= 730"``.
"""

import dataclasses
import importlib
import inspect
import re
from functools import cached_property
from pathlib import Path

import typer
from pydantic import BaseModel

import epibook
from epibook.book._chapters import CHAPTERS, declared_parameters
from epibook.book._cli import app

PRESENT = "present"
# Every dataclass has these, whatever its author meant to offer.
_GENERATED = re.compile(
    r"__(\w*init\w*|repr|eq|hash|setattr|delattr|replace|new|getnewargs|signature|pydantic\w*|annotate\w*)__"
)


def describe_library():
    package = Path(epibook.__file__).parent
    files = (file.relative_to(package.parent).with_suffix("") for file in package.rglob("*.py"))
    modules = {".".join(file.parts).removesuffix(".__init__") for file in files}
    found = {}
    for name in sorted(module for module in modules if "._" not in module):
        module = importlib.import_module(name)
        found[name] = PRESENT
        for member in getattr(module, "__all__", ()):
            found |= describe(f"{name}.{member}", getattr(module, member))
    return found


def describe(name, value):
    if inspect.isclass(value):
        return _describe_class(name, value)
    if inspect.isroutine(value):
        return {name: _arguments(value)}
    # Colours are the theme's to choose. Other constants are keys of results.
    plain = isinstance(value, str | int | float | tuple) and ".figures." not in name
    return {name: f"= {value!r}" if plain else PRESENT}


def _describe_class(name, kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("epibook")]
    members = {}
    for base in reversed(ours):
        assigned = re.findall(r"\bself\.([a-z]\w*)(?::[^=\n]+)? = ", inspect.getsource(base))
        members |= dict.fromkeys([*inspect.get_annotations(base), *assigned], PRESENT)
        for member, value in vars(base).items():
            if isinstance(value, property | cached_property) or not inspect.isroutine(value):
                if not member.startswith("_"):
                    members[member] = PRESENT
            elif not _GENERATED.fullmatch(member):
                members[member] = _arguments(getattr(kind, member))
    members = {m: text for m, text in members.items() if not re.match(r"_[^_]|model_", m)}
    bases = [b for b in kind.__mro__[1:-1] if b not in ours or issubclass(b, Exception)]
    members |= {f"(is a {base.__name__})": PRESENT for base in bases}
    # The defaults of a chapter's Parameters are described once, with the chapter.
    called = PRESENT if issubclass(kind, BaseModel | Exception) else _arguments(kind)
    return {name: called} | {f"{name}.{member}": text for member, text in members.items()}


def _arguments(function):
    fields = dataclasses.fields(function) if dataclasses.is_dataclass(function) else ()
    factories = {f.name: f.default_factory for f in fields if callable(f.default_factory)}
    words = []
    for name, argument in inspect.signature(function).parameters.items():
        if argument.kind is argument.KEYWORD_ONLY and not any(w[0] == "*" for w in words):
            words.append("*")
        stars = {argument.VAR_POSITIONAL: "*", argument.VAR_KEYWORD: "**"}.get(argument.kind, "")
        slash = "/" * (argument.kind is argument.POSITIONAL_ONLY)
        default = factories[name]() if name in factories else argument.default
        words.append(
            stars + name + slash + ("" if default is argument.empty else f"={_text(default)}")
        )
    return words


def _text(value):
    """A default, written so that neither a move nor a new optional field changes it."""
    if dataclasses.is_dataclass(value):
        held = [(field, getattr(value, field.name)) for field in dataclasses.fields(value)]
        usual = {
            f: f.default_factory() if callable(f.default_factory) else f.default for f, _ in held
        }
        chosen = [f"{f.name}={_text(item)}" for f, item in held if item != usual[f]]
        return f"{type(value).__name__}({', '.join(chosen)})"
    if isinstance(value, Path):
        return repr(value.as_posix())
    return value.__name__ if inspect.isroutine(value) else repr(value)


def describe_commands():
    found = {}
    for name, command in typer.main.get_command(app).commands.items():
        by_place, by_name = [], []
        for option in command.params:
            default = "" if option.required else f"={_text(option.default)}"
            if option.param_type_name == "argument":
                by_place.append(f"argument {len(by_place) + 1}{default}")
            else:
                value = "" if option.is_flag else " VALUE"
                by_name += [flag + value + default for flag in option.opts + option.secondary_opts]
        found[f"epibook {name}"] = [*by_place, "*", *by_name]
    return found


def describe_parameters():
    found = {}
    for chapter in CHAPTERS:
        model = declared_parameters(chapter)
        schemas = model.model_json_schema()["properties"]
        for name, default in model.checked({}).model_dump(mode="json").items():
            found[f"{chapter} -p {name}"] = f"= {default!r}"
            found |= {f"{chapter} -p {name} {word}": PRESENT for word in _choices(schemas[name])}
    return found


def _choices(schema):
    yield from schema.get("enum", [schema["const"]] if "const" in schema else [])
    for part in [*schema.get("anyOf", []), *filter(None, [schema.get("items")])]:
        yield from _choices(part)


def breaks(released, current):
    """Each way in which a program written against `released` could fail on `current`."""
    for name, before in released.items():
        after = current.get(name)
        if after is None:
            if name.rpartition(".")[0] in current or name.rpartition(".")[0] not in released:
                yield f"{name} is gone"
        elif isinstance(before, list) and isinstance(after, list):
            yield from (f"{name}: {problem}" for problem in _broken_calls(before, after))
        elif before != after and (before != PRESENT or isinstance(after, list)):
            yield f"{name}: {before} became {after}"


def _broken_calls(before, after):
    (old_places, old), (new_places, new) = _parsed(before), _parsed(after)
    for place, name in enumerate(old_places):
        if name in new and new_places[place : place + 1] != [name]:
            yield f"{name} is not argument {place + 1}"
    for name, default in old.items():
        if name not in new:
            yield f"{name} is gone"
        elif default and new[name] != default:
            yield f"{name}={default} became {new[name] or 'required'}"
    for name, default in new.items():
        if name not in old and not default and not name.startswith("*"):
            yield f"{name} is new and required"


def _parsed(words):
    """The names that can be given by place, and the default of every name."""
    pairs = [word.partition("=")[::2] for word in words]
    # Nobody calls by the names of *args and **kwargs.
    pairs = [(re.sub(r"^(\*+)\w+", r"\1any", name), default) for name, default in pairs]
    names = [name for name, _ in pairs]
    places = next((place for place, name in enumerate(names) if name[0] == "*"), len(names))
    return names[:places], {name: default for name, default in pairs if name != "*"}
