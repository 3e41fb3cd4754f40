"""The pinned source files, the data that ships with the book, and the cache of slow work."""

from .._lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
