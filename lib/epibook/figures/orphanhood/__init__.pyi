from ..._released.orphanhood import children_by_parent_age as children_by_parent_age
from ..._released.orphanhood import deaths_and_orphans as deaths_and_orphans
from ..._released.orphanhood import over_time as over_time
from ._study import adolescent_shares as adolescent_shares
from ._study import composition_bars as composition_bars
from ._study import curve_fits as curve_fits
from ._study import observed_and_predicted as observed_and_predicted
from ._study import rates_per_1000 as rates_per_1000
