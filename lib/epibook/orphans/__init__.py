"""From fertility to the children of an adult, and from deaths to the children left behind."""

from .._lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
