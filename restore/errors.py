"""The errors that users are meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches


class RestoreError(ValueError):
    """Bad input. The message is one line that names the cause and the remedy."""


class RestoreWarning(UserWarning):
    """The result may not be what was hoped for. The message says what to try."""


class DivergenceError(RestoreError):
    """An iteration left the finite numbers."""


def nearest(name: object, valid: Iterable[str]) -> str | None:
    """The valid name that this one may be a slip for, if any is really close."""
    folded = {each.casefold(): each for each in valid}
    return next((folded[each] for each in get_close_matches(str(name).casefold(), folded, n=1, cutoff=0.65)), None)


def cause_of(error: Exception) -> str:
    """An error in words. Ours are written to be read, and any other needs its type."""
    return str(error) if isinstance(error, RestoreError) else f"{type(error).__name__}: {error}"


def unknown(what: str, name: object, valid: Iterable[str]) -> RestoreError:
    """The error for a name that is not among the valid ones, with the nearest of them."""
    names = sorted(valid)
    hint = f" did you mean {near!r}?" if (near := nearest(name, names)) else ""
    choices = f" Choose from: {', '.join(names)}" if names else " there is none to choose from"
    return RestoreError(f"unknown {what} {name!r}:{hint}{choices}")
