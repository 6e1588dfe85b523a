"""The errors that users are meant to read."""

import errno
import signal
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class RestoreError(ValueError):
    """Bad input. The message is one line that names the cause and the remedy."""


class RestoreWarning(UserWarning):
    """The result may not be what was hoped for. The message says what to try."""


class DivergenceError(RestoreError):
    """An iteration left the finite numbers."""


class NotApplicableError(RestoreError):
    """A method is not made for this kind of problem. A table says so, and counts no failure."""


@contextmanager
def about(place: object) -> Iterator[None]:
    """Put the name of a file, or of a key in it, before any error of ours that is raised within."""
    try:
        yield
    except RestoreError as error:
        raise RestoreError(f"{place}: {error}") from None


@contextmanager
def decoding(path: object, kind: str) -> Iterator[None]:
    """Turn whatever goes wrong in a decoder into one line about the file."""
    try:
        with about(path):
            yield
    except (RestoreError, MemoryError):
        raise
    except Exception as error:  # on bad data, codecs raise anything from IndexError to SyntaxError
        cause = " ".join(str(error).split())[:100] or type(error).__name__
        raise RestoreError(
            f"{path} is a truncated or damaged {kind} file ({cause}): copy or export it again"
        ) from error


def nearest(name: object, valid: Iterable[str]) -> str | None:
    """The valid name that this one may be a slip for, if any is really close."""
    folded = {each.casefold(): each for each in valid}
    return next((folded[each] for each in get_close_matches(str(name).casefold(), folded, n=1, cutoff=0.65)), None)


def cause_of(error: BaseException) -> str:
    """An error in words. Ours are written to be read, and any other needs its type."""
    if isinstance(error, SystemExit):
        return f"the method called sys.exit({error.code!r})"
    if isinstance(full := error.__context__, OSError) and full.errno == errno.ENOSPC:  # a library failed to clean up
        return cause_of(full)
    if isinstance(error, MemoryError):
        return "out of memory"
    return str(error) if isinstance(error, RestoreError) else f"{type(error).__name__}: {error}"


def ending_of(status: int) -> str:
    """How a process ended, from its exit status, which is negative for a signal."""
    if status >= 0:
        return f"ended with status {status}"
    name = next((each.name for each in signal.Signals if each == -status), f"signal {-status}")
    hint = ", perhaps for lack of memory" if name == "SIGKILL" else f" ({signal.strsignal(-status)})"
    return f"was ended by {name}{hint}"


def unknown(what: str, name: object, valid: Iterable[str]) -> RestoreError:
    """The error for a name that is not among the valid ones, with the nearest of them."""
    names = sorted(valid)
    hint = f" did you mean {near!r}?" if (near := nearest(name, names)) else ""
    choices = f" Choose from: {', '.join(names)}" if names else " there is none to choose from"
    return RestoreError(f"unknown {what} {name!r}:{hint}{choices}")
