"""Epidemics on a contact matrix: reproduction numbers, final size, and the course in time."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
