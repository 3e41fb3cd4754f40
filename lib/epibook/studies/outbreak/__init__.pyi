from ._parameters import Parameters as Parameters
from ._severity import deaths_by_sex as deaths_by_sex
from ._severity import fit_ifr_curve as fit_ifr_curve
from ._severity import ifr_from_curve as ifr_from_curve
from ._uncertainty import uncertain_factors as uncertain_factors
