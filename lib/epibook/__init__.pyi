from ._errors import InputError as InputError
from .science import ContactMatrix as ContactMatrix
from .science import Pathogen as Pathogen
from .science import final_size as final_size
from .studies.contact_matrices import contact_matrix as contact_matrix
from .studies.orphanhood import estimate_orphans as estimate_orphans
