"""Reading people's files as they save them: tables, ages, dates, countries and each layout.

If the meaning of a file is clear, it is read and each repair is reported. If it is not, an
`InputError` names the file, row, column, value and remedy.
"""

from .._lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
