"""The errors that users are meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches


class RestoreError(ValueError):
    """Bad input. The message is one line that names the cause and the remedy."""


class DivergenceError(RestoreError):
    """An iteration left the finite numbers."""


def unknown(what: str, name: object, valid: Iterable[str]) -> RestoreError:
    """The error for a name that is not among the valid ones, with the nearest of them."""
    names = sorted(valid)
    nearest = get_close_matches(str(name), names, n=1, cutoff=0.4)
    hint = f" did you mean {nearest[0]!r}?" if nearest else ""
    choices = f" Choose from: {', '.join(names)}" if names else " there is none to choose from"
    return RestoreError(f"unknown {what} {name!r}:{hint}{choices}")
