"""A what-if that links the studies. The chapter composes them; only its own assumptions live here."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
