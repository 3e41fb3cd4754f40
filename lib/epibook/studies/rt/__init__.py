"""Rt from counts: the sources, practice data and checks of the lesson "Is it growing?"."""

from ..._lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
