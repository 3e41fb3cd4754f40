"""Children who lost a parent or a caregiver to COVID-19 (Unwin et al. 2022), and a calculator."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
