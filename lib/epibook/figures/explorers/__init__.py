"""Explorers: small tables of a lesson's results, with scripts that recompute them in the page."""

from ..._lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
