"""Sex as people write it."""

from collections.abc import Iterable

from .._errors import InputError
from .._text import key, keys, quoted, without_footnote

_SEXES = {
    "female": keys(
        "f, fem, female, females, woman, women, w, girl, girls, mother, mothers, femme, femmes,"
        "feminin, mujer, mujeres, femenino, feminino, mulher, mulheres, weiblich, frau, frauen,"
        "femmina, femmine, donne, vrouw, vrouwen"
    ),
    "male": keys(
        "m, male, males, man, men, boy, boys, father, fathers, homme, hommes, masculin, hombre,"
        "hombres, varon, varones, masculino, homem, homens, männlich, mann, männer, maschio,"
        "maschi, uomini, mannen"
    ),
}


def parse_sex(text: object) -> str:
    """Read a sex as "female" or "male".

    The codes 1 and 2 are refused, because offices use them both ways round.

    Examples
    --------
    >>> [parse_sex(sex) for sex in ["F", " Men", "mujeres"]]
    ['female', 'male', 'female']
    """
    sex = find_sex(str(text))
    if sex is None:
        raise InputError(f"{quoted(text)} is not a sex. Write female or male.")
    return sex


def find_sex(text: str) -> str | None:
    """The sex that text names, if it names one."""
    word = key(without_footnote(text))
    return next((sex for sex, words in _SEXES.items() if word in words), None)


def sex_initials(labels: Iterable[str]) -> dict[str, str]:
    """What H means among these labels, and M beside it: hombres and mujeres, or hommes."""
    by_key = {label: key(label) for label in labels}
    used = set(by_key.values())
    meanings = {"h": "male"} | ({} if "f" in used else {"m": "female"})
    if "h" not in used or len(used & {"f", "m"}) != 1:
        return {}
    return {label: meanings[letter] for label, letter in by_key.items() if letter in meanings}
