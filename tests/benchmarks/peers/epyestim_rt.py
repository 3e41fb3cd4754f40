"""epyestim's bagged estimate of Rt, with our delays."""

import sys
import time

import numpy as np
import pandas as pd
from epyestim import covid19

given = dict(np.load(sys.argv[1]))
counts = pd.Series(given["counts"], pd.DatetimeIndex(given["dates"]))
np.random.seed(1)  # noqa: NPY002
started = time.process_time()
rt = covid19.r_covid(counts, given["generation"], given["delay"])["Q0.5"]
seconds = time.process_time() - started
np.savez(sys.argv[2], dates=rt.index.to_numpy("datetime64[D]"), rt=rt.to_numpy(), seconds=seconds)
