"""The figures of the Ethiopia chapter. Those by site show the six largest sites, and all."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
