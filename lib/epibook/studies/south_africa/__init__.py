"""Regional reproduction numbers from deaths and mobility (Rossouw 2020; Vollmer et al. 2020)."""

from ..._lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
