"""The pinned source files, the data that ships with the book, and the cache of slow work."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
