"""The two decorators for compiled code, and a disk cache that cannot go stale."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache, NullCache

from restore.locations import cache_directory
from restore.sources import fingerprint

F = TypeVar("F", bound=Callable[..., Any])

_CONFIG: Any = numba.config
JIT = not _CONFIG.DISABLE_JIT

# Python's literals are doubles, and would drag a single-precision loop up with them. This adapts to either.
ONE: Any = np.float32(1)

# Reassociation lets sums vectorise. NaN and infinity keep their meaning, so divergence stays visible.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz", "arcp"}}


class _SharedCache(FunctionCache):
    """Numba's cache, safe for parallel jobs: it numbers its files by reading an index and then rewriting it."""

    def save_overload(self, sig: Any, data: Any) -> None:
        from filelock import FileLock

        with suppress(OSError), FileLock(Path(self.cache_path) / "lock"):  # a full disk only costs a recompilation
            super().save_overload(sig, data)


class _LateCache:
    """Opens a function's cache when Numba first turns to it, so that an import creates no folder."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._function, self._folder = function, folder

    @cached_property
    def _opened(self) -> Any:
        default, _CONFIG.CACHE_DIR = _CONFIG.CACHE_DIR, str(self._folder)
        try:
            with suppress(RuntimeError):  # nowhere to write
                if self._folder in Path((cache := _SharedCache(self._function)).cache_path).parents:
                    return cache
            return NullCache()
        finally:
            _CONFIG.CACHE_DIR = default

    def __getattr__(self, name: str) -> Any:
        return getattr(self._opened, name)


def cache_root() -> Path:
    """The folder for all machine code."""
    return Path(_CONFIG.CACHE_DIR or cache_directory() / "compiled").absolute()


def compiled(function: F) -> F:
    """Compile on first call, once per argument types, and keep the machine code in the user's cache.

    Numba only watches the function's own file, so the cache folder is named after everything that the file imports.
    It is named after the file's bytes too: Numba would start a new index beside old data, and could pair them wrongly.
    """
    dispatcher = numba.njit(**_OPTIONS)(function)
    source = Path(function.__code__.co_filename)
    folder = cache_root() / f"{fingerprint(source)}-{zlib.crc32(source.read_bytes()):08x}-{numba.__version__}"
    dispatcher._cache = _LateCache(function, folder)
    return cast(F, dispatcher)


def inlined(function: F) -> F:
    """Compile a small helper into the body of each compiled function that calls it."""
    return cast(F, numba.njit(forceinline=True, **_OPTIONS)(function))
