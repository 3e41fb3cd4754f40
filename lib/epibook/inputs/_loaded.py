"""What a reader is told and what it hands back."""

from dataclasses import dataclass
from typing import Generic, TypeVar

T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True)
class ReadOptions:
    """What to assume where a file does not show it.

    Attributes
    ----------
    encoding
        The code page of text that is neither UTF-8 nor UTF-16, such as ``"cp1251"``.
    decimal
        The decimal mark, ``"."`` or ``","``, for numbers such as ``1.234``.
    sheet
        The sheet to read from a workbook with several.
    """

    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None


DEFAULT_OPTIONS = ReadOptions()


@dataclass(frozen=True)
class Loaded(Generic[T_co]):
    """A value read from a file, with an account of the reading.

    Attributes
    ----------
    value
        What was read.
    file
        The file's name, without its folder.
    understood
        How the file was understood, in plain sentences.
    repairs
        What was changed or left out, in plain sentences.
    """

    value: T_co
    file: str
    understood: tuple[str, ...] = ()
    repairs: tuple[str, ...] = ()
