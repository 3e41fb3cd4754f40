from ._children import ChildrenPerAdult as ChildrenPerAdult
from ._children import children_per_adult as children_per_adult
from ._estimate import OrphanDraws as OrphanDraws
from ._estimate import OrphanEstimate as OrphanEstimate
