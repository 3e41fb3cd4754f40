"""Rt from counts: the sources, practice data and checks of the lesson "Is it growing?"."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
