"""Compiling with numba, whose stored code is verified before it is run."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core import caching, serialize

from ._cache_folder import cache_folder


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit` with a cache, without the GIL, and with NumPy's rules for dividing by zero."""

    def decorate(function: Callable[..., Any]) -> Any:
        dispatcher: Any = numba.njit(nogil=True, error_model="numpy", **options)(function)
        config: Any = numba.config
        chosen = config.CACHE_DIR
        config.CACHE_DIR = chosen or str(cache_folder() / "numba")  # for our functions alone
        try:
            with suppress(RuntimeError):  # there is nowhere to keep a cache
                dispatcher._cache = _ForgivingCache(function)  # as cache=True does with numba's own
        finally:
            config.CACHE_DIR = chosen
        return dispatcher

    return decorate


def threads_allowed() -> int:
    """One for each core, unless NUMBA_NUM_THREADS is set."""
    return numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]


class _WithChecksum(caching.CompileResultCacheImpl):
    """Damaged machine code may still unpickle, and then crash or miscount."""

    def reduce(self, result: Any) -> tuple[bytes, bytes]:
        code = serialize.dumps(super().reduce(result))
        return hashlib.sha256(code).digest(), code

    def rebuild(self, context: Any, stored: tuple[bytes, bytes]) -> Any:
        checksum, code = stored
        if hashlib.sha256(code).digest() != checksum:
            raise ValueError("the stored code is damaged")
        return super().rebuild(context, pickle.loads(code))


class _ForgivingCache(caching.FunctionCache):
    """Compiles again what cannot be read, and does without what cannot be written."""

    _impl_class = _WithChecksum

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(signature, result)
