"""From a contact survey to the burden of an epidemic, site by site (Trentini et al. 2021)."""

from ..._lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
