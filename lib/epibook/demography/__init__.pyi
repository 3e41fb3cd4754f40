from ._ages import AgeBands as AgeBands
from ._regroup import regroup_counts as regroup_counts
from ._regroup import regroup_rates as regroup_rates
