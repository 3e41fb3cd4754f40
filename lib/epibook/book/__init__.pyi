from ._report import Report as Report
from ._start import start_chapter as start_chapter
from ._text import interval_text as interval_text
from ._text import literal as literal
