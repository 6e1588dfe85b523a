"""The two decorators for compiled code, and a disk cache that cannot go stale."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from restore.compiled import cache
from restore.sources import fingerprint

F = TypeVar("F", bound=Callable[..., Any])

_CONFIG: Any = numba.config
JIT = not _CONFIG.DISABLE_JIT

# Reassociation lets sums vectorise. NaN and infinity keep their meaning, so divergence stays visible.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz", "arcp"}}


class _Cache(NullCache):
    """Takes the place of Numba's own cache, which watches only a function's own file and is not safe to share."""

    def __init__(self, function: Callable[..., Any]) -> None:
        source = fingerprint(Path(function.__code__.co_filename))
        self._identity = (source, function.__qualname__, numba.__version__, llvmlite.__version__, sys.version)

    def _name(self, signature: Any, generator: Any) -> str:
        described = repr((self._identity, signature, generator.magic_tuple()))
        return f"loops/{hashlib.sha256(described.encode()).hexdigest()}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        saved = cache.load(self._name(sig, target_context.codegen()))
        return saved and CompileResult._rebuild(target_context, *saved)

    def save_overload(self, sig: Any, cres: Any) -> None:
        if not cres.library.has_dynamic_globals:  # addresses of this process
            cache.save(self._name(sig, cres.codegen), cres._reduce())


def compiled(function: F) -> F:
    """Compile a module's function on first call, once per argument types, and keep the machine code in the cache."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    dispatcher._cache = _Cache(function)
    return cast(F, dispatcher)


def inlined(function: F) -> F:
    """Compile a small helper into the body of each compiled function that calls it."""
    return cast(F, numba.njit(forceinline=True, **_OPTIONS)(function))
