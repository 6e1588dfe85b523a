"""Total-variation and ADMM image restoration.

The names below are the whole public interface. They load on first use, so that `restore --help` starts at once.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from restore.automatic.deblur import deblur
    from restore.cli.study import Study, load
    from restore.denoisers.base import Denoiser
    from restore.errors import DivergenceError, NotApplicableError, RestoreError
    from restore.methods.base import Method, Problem
    from restore.methods.result import Result
    from restore.methods.solve import solve
    from restore.metrics.base import Metric
    from restore.noises.base import Noise
    from restore.operators.base import Operator
    from restore.operators.chain import operator
    from restore.operators.kernels import psf

_HOMES = {
    "Denoiser": "denoisers.base",
    "DivergenceError": "errors",
    "Method": "methods.base",
    "Metric": "metrics.base",
    "Noise": "noises.base",
    "NotApplicableError": "errors",
    "Operator": "operators.base",
    "Problem": "methods.base",
    "RestoreError": "errors",
    "Result": "methods.result",
    "Study": "cli.study",
    "deblur": "automatic.deblur",
    "load": "cli.study",
    "operator": "operators.chain",
    "psf": "operators.kernels",
    "solve": "methods.solve",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'restore' has no attribute {name!r}")
    # Unlike importlib's function, the built-in one is seen by a job that records what it imports.
    return getattr(__import__(f"restore.{_HOMES[name]}", fromlist=[name]), name)


def __dir__() -> list[str]:
    return __all__
