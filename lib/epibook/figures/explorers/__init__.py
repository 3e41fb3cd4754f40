"""Explorers: small tables of a lesson's results, with scripts that recompute them in the page."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
