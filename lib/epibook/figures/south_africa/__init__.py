"""Figures for the renewal model of deaths and mobility. `epibook.plot` draws its results."""

from ..._lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
