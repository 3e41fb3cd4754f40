from ._errors import InputError as InputError
from ._front._orphans import estimate_orphans as estimate_orphans
from .contacts import ContactMatrix as ContactMatrix
from .epidemics import Pathogen as Pathogen
from .epidemics import final_size as final_size
from .figures._plot import plot as plot
from .studies.contact_matrices import contact_matrix as contact_matrix
