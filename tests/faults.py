"""Faults for tests to bring about."""

import errno
import os

import pytest

posix_only = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals, modes or limits")


def full_disk(*_, **__):
    """Stands in for any function that writes."""
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
