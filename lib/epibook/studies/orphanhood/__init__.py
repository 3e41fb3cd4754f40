"""Children who lost a parent or a caregiver to COVID-19 (Unwin et al. 2022), and a calculator."""

from ..._lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
