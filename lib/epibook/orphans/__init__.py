"""From fertility to the children of an adult, and from deaths to the children left behind."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
