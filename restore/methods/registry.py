"""Finding methods by name. A denoiser's name is a method's too."""

from collections.abc import Iterable

from restore.denoisers.base import DENOISERS
from restore.methods.base import Method
from restore.methods.denoising import denoising
from restore.plugins import Registry

METHODS = Registry(Method, "method")
BUILT_IN = METHODS.built_in


def find(name: str) -> type[Method]:
    return denoising(name) if name not in METHODS and name in DENOISERS.names() else METHODS.find(name)


def names() -> list[str]:
    """Every method's name. The user's files are run, since a name in one of them need not be a method's."""
    return [*BUILT_IN, *METHODS.added()]


def denoisers(method: str, given: Iterable[object]) -> list[str]:
    """The names of those that a method uses, if its parameter `denoiser` has any of these values."""
    own = [method] if method not in METHODS else given if "denoiser" in find(method).model_fields else ()
    return [name for text in own if (name := str(text).partition(":")[0]) in DENOISERS.names()]
