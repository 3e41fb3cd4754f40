from .._result import interval_text as interval_text
from ._report import Report as Report
from ._start import start_chapter as start_chapter
from ._start import start_checks as start_checks
from ._teaching._check import check as check
from ._text import interval as interval
from ._text import interval_table as interval_table
from ._text import literal as literal
