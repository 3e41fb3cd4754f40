"""Time that each of the command's processes would otherwise lose in starting and ending."""

import atexit
import gc
import sys


def skip_needless_work() -> None:
    """For our own processes only: a program that imports the library keeps its settings."""
    # JupyterLab brings this checker of IRIs. nbformat would then load it, in over a second.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    # The libraries' many objects are no garbage, and searching them costs a tenth of a rerun.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
