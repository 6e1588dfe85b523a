"""Getting a catalogued file by a verified download."""

import os
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from restore.catalogue import Listing, at_hand, catalogue
from restore.errors import NotApplicableError
from restore.locations import cache_directory

_TIMEOUTS = (5, 10)  # seconds to connect, and seconds of silence
_RETRIES, _LONGEST_PAUSE = 3, 30

_provided: ContextVar[Mapping[str, Path | str] | None] = ContextVar("provided", default=None)


class UnavailableError(Exception):
    """A download failed. With a `pause`, another attempt after that many seconds may well succeed."""

    def __init__(self, cause: str, pause: float | None = None) -> None:
        super().__init__(cause)
        self.pause = pause


def _download(listing: Listing, attempt: int) -> Path:
    """The file takes its place in the cache only once its hash is right."""
    import pooch
    import requests
    from urllib3.exceptions import MaxRetryError

    path, pause = cache_directory() / "images" / listing.file, 2.0 ** (attempt - 1)
    try:
        pooch.retrieve(
            listing.url, listing.sha256, path.name, path.parent, downloader=pooch.HTTPDownloader(timeout=_TIMEOUTS)
        )
        path.chmod(0o644)  # a cache may be shared
    except requests.HTTPError as error:
        assert error.response is not None
        status, asked = error.response.status_code, error.response.headers.get("Retry-After", "")
        pause = min(int(asked), _LONGEST_PAUSE) if asked.isdecimal() else pause
        passing = status in (408, 429) or status >= 500
        raise UnavailableError(f"the server answered {status}", pause if passing else None) from None
    except requests.exceptions.SSLError:
        raise UnavailableError("TLS failed: behind a proxy, name its certificate in REQUESTS_CA_BUNDLE") from None
    except requests.RequestException as error:
        if error.args and isinstance(error.args[0], MaxRetryError) and not isinstance(error, requests.Timeout):
            raise UnavailableError("the server cannot be reached") from None
        raise UnavailableError("the download timed out or broke off", pause) from None
    except ValueError:
        raise UnavailableError("the download's SHA-256 is not the catalogue's") from None
    except OSError as error:
        raise UnavailableError(f"{path.parent} cannot be written: {error.strerror or error}") from None
    return path


def download(listing: Listing) -> Path:
    for attempt in range(1, _RETRIES + 1):
        try:
            return _download(listing, attempt)
        except UnavailableError as error:
            if error.pause is None:
                raise
            print(f"{listing.file}: {error}")
            time.sleep(error.pause)
    return _download(listing, _RETRIES + 1)


def offline() -> str:
    """Why nothing may be downloaded, if so."""
    return "RESTORE_OFFLINE is set" * (os.getenv("RESTORE_OFFLINE", "0") not in ("", "0"))


@contextmanager
def providing(files: Mapping[str, Path | str]) -> Iterator[None]:
    """Within the block, `weights` gives these files by their names, or for a text that reason why one is missing."""
    token = _provided.set(files)
    try:
        yield
    finally:
        _provided.reset(token)


def weights(name: str) -> Path:
    """A network's file. Nothing can stand in for it, so without it the method is not applicable."""
    listing = catalogue()[name]
    try:
        found = (_provided.get() or {}).get(name) or at_hand(listing, os.getenv("RESTORE_IMAGES"))
        found = found or offline() or download(listing)
    except UnavailableError as error:
        found = str(error)
    if isinstance(found, str):
        raise NotApplicableError(f"its weights {listing.file} are missing ({found}): give them in RESTORE_IMAGES")
    return found
