"""What a heading says of a series of counts: whether they are deaths, and new or cumulative."""

import re

from .._text import words_of
from ._table import Column

DEATH_WORD = (
    r"deaths?|fatalities|died|dead|deceased|deces|muertes|muertos|fallecidos|defunciones|obitos|"
    r"mortes|deceduti|decessi|morti|todesfalle|verstorbene|tote"
)
OTHER_MEASURE = (
    r"\b(cases?|tests?|tested|hospitali\w*|baseline|confirm\w*|recover\w*|active|positiv\w*|icu|"
    r"admissions|casos|cas|casi|falle|recuperados|population|age|sex|males?|females?)\b"
)
_RUNNING = r"a?cum|[ack]+umul\w*|running|to date"
_NEW = r"new|daily|weekly|nuev[oa]s|nov[oa]s|nuovi|neue|nouveaux|diari[oa]s"
_QUALIFIER = (
    r"number|no|n|of|count|reported|confirmed|covid|19|28|60|days?|by|within|publish|date|total\w*|"
    r"de|numero|nombre|anzahl"
)
ANY_COUNT = Column("count, value, cumulative", "deaths")


def names_deaths(heading: str) -> bool:
    """Whether a heading names deaths and no place, as "cumDeaths28DaysByDeathDate" does."""
    words = re.sub(r"\(.*?\)|\[.*?\]", "", words_of(heading))
    words = " ".join(re.findall(r"\d+|[^\W\d]+|%", words))
    if re.fullmatch(r"(date|days?) of death|(death|died) (date|days?)", words):
        return False
    rest, deaths = re.subn(DEATH_WORD, " ", words)
    return bool(deaths) and not re.sub(rf"\b({_RUNNING}|{_NEW}|{_QUALIFIER})\b", "", rest).strip()


def kind_of_counts(text: str) -> str | None:
    """Whether text calls its counts "cumulative" or "daily", if it does."""
    words = words_of(text)
    if re.search(rf"\b({_RUNNING})(\b|{DEATH_WORD})", words):
        return "cumulative"
    new = rf"\b({_NEW}) ?({DEATH_WORD})|({DEATH_WORD}) ?({_NEW})\b|\((new|daily)\)"
    return "daily" if re.search(new, words) else None
