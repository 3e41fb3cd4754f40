from ._intervals import draw_from_interval as draw_from_interval
from ._sampling import Diagnostics as Diagnostics
from ._sampling import Samples as Samples
from ._sampling import diagnose as diagnose
from ._sampling import sample_nuts as sample_nuts
from ._summary import summarise as summarise
