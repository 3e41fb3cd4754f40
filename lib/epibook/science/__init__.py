"""The science that the studies share: ages, contact matrices, surveys, epidemics and sampling."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
