from ._ages import AgeBand as AgeBand
from ._ages import parse_age_band as parse_age_band
from ._categories import parse_sex as parse_sex
from ._countries import country_name as country_name
from ._countries import resolve_country as resolve_country
from ._loaded import Loaded as Loaded
from ._loaded import ReadOptions as ReadOptions
from ._table import read_table as read_table
