"""Finding methods by name."""

from restore.methods.base import Method
from restore.plugins import Registry

METHODS = Registry(Method, "method")
BUILT_IN, find = METHODS.built_in, METHODS.find


def names() -> list[str]:
    """Every method's name. The user's files are run, since a name in one of them need not be a method's."""
    return [*BUILT_IN, *METHODS.added()]
