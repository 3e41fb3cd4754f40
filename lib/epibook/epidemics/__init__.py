"""Epidemics on a contact matrix: reproduction numbers, final size, and the course in time."""

from .._lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
