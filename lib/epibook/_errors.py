"""The error that every layer raises for bad input."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, parameter or argument cannot be used. The message names it and gives the remedy.

    Examples
    --------
    >>> import epibook
    >>> try:
    ...     epibook.contact_matrix("Kenia")
    ... except epibook.InputError as error:
    ...     print(error)
    'Kenia' is not a country that epibook knows. Did you mean Kenya?
    """


class BuildError(RuntimeError):
    """A chapter or the site could not be built, through no fault of the input."""


def suggestion(name: str, choices: Iterable[str]) -> str:
    """A sentence offering the choice nearest to a misspelt name, or "" if none is near."""
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(name.lower(), by_lower, n=1)
    return f" Did you mean {by_lower[nearest[0]]!r}?" if nearest else ""
