"""The assumptions of a what-if that links the studies. Its chapter composes them."""

from ..._lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
