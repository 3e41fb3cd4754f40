"""The figures of the Ethiopia chapter. Those by site show the six largest sites, and all."""

from ..._lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
