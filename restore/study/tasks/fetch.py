"""Get one catalogued image: from the user's folder, from the cache, or by a verified download."""

import json
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from restore.files.atomic import atomic, write_text
from restore.locations import cache_directory
from restore.sources import sha256
from restore.study.data.catalogue import KEPT, Listing, at_hand
from restore.study.tasks.task import Notes, Task

_TIMEOUTS = (5, 10)  # seconds to connect, and seconds of silence
_RETRIES, _LONGEST_PAUSE = 3, 30


class Outcome(NamedTuple):
    """Why the file is `missing`, if it is, and whether another attempt would likely fail too."""

    missing: str = ""
    is_lasting: bool = False


class _UnavailableError(Exception):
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
        raise _UnavailableError(f"the server answered {status}", pause if passing else None) from None
    except requests.exceptions.SSLError:
        raise _UnavailableError("TLS failed: behind a proxy, name its certificate in REQUESTS_CA_BUNDLE") from None
    except requests.RequestException as error:
        if error.args and isinstance(error.args[0], MaxRetryError) and not isinstance(error, requests.Timeout):
            raise _UnavailableError("the server cannot be reached") from None
        raise _UnavailableError("the download timed out or broke off", pause) from None
    except ValueError:
        raise _UnavailableError("the download's SHA-256 is not the catalogue's") from None
    except OSError as error:
        raise _UnavailableError(f"{path.parent} cannot be written: {error.strerror or error}") from None
    return path


@dataclass(frozen=True, eq=False)
class Fetch(Task):
    """Get a catalogued file, or note why it is missing.

    The key covers only whether a copy is expected, so a failure that repeats itself changes nothing downstream.
    `offline` is the reason, if any, why nothing may be downloaded.
    """

    listing: Listing
    is_expected: bool
    folder: str | None = field(compare=False)
    offline: str = field(compare=False)

    @classmethod
    def planned(cls, output: Path, listing: Listing, folder: str | None, offline: str) -> "Fetch":
        """A download is expected to end as it did last time, unless that trouble was of a passing kind."""
        is_lost = offline or cls(output, listing, False, folder, offline).outcome().is_lasting
        return cls(output, listing, bool(at_hand(listing, folder)) or not is_lost, folder, offline)

    @cached_property
    def is_current(self) -> bool:
        """A missing file is tried again whenever that is allowed, and a copy that is gone or damaged is renewed."""
        if self.is_expected and self.output.exists() and sha256(KEPT / self.listing.file) != self.listing.sha256:
            return False
        return super().is_current and (self.is_expected or bool(self.offline))

    def outcome(self) -> Outcome:
        with suppress(OSError, ValueError, TypeError):
            return Outcome(**json.loads(self.output.read_bytes()))
        return Outcome()

    def read(self) -> Path | None:
        """The run's own copy of the file, if it could be had."""
        return None if self.outcome().missing else KEPT / self.listing.file

    def compute(self, notes: Notes) -> None:
        found, outcome, copy = at_hand(self.listing, self.folder), Outcome(), KEPT / self.listing.file
        if not found and self.offline:
            outcome = Outcome(self.offline)
        elif not found:
            try:
                found = _download_patiently(self.listing)
            except _UnavailableError as error:
                outcome = Outcome(str(error), is_lasting=error.pause is None)
        if found and found != copy:
            with atomic(copy) as partial:
                shutil.copyfile(found, partial)
        write_text(self.output, json.dumps(outcome._asdict()))
        notes.became = replace(self, is_expected=bool(found))


def _download_patiently(listing: Listing) -> Path:
    for attempt in range(1, _RETRIES + 1):
        try:
            return _download(listing, attempt)
        except _UnavailableError as error:
            if error.pause is None:
                raise
            print(f"{listing.file}: {error}")
            time.sleep(error.pause)
    return _download(listing, _RETRIES + 1)
