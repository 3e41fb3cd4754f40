from ._matrix import ContactMatrix as ContactMatrix
from ._pooling import pool_matrices as pool_matrices
from ._survey import Survey as Survey
from ._tally import ContactTally as ContactTally
from ._tally import tally_contacts as tally_contacts
