"""Get one catalogued image: from the user's folder, from the cache, or by a verified download."""

import logging
import shutil
import time
from pathlib import Path

from restore.errors import RestoreError
from restore.files.atomic import atomic
from restore.locations import cache_directory
from restore.study.catalogue import KEPT, Listing, at_hand, catalogue
from restore.study.job import Job
from restore.study.store import WHOLE

_TIMEOUTS = (5, 10)  # seconds to connect, and seconds of silence
_LONGEST_PAUSE = 30


class _UnavailableError(Exception):
    """A download failed. With a `pause`, another attempt after that many seconds may well succeed."""

    def __init__(self, cause: str, pause: float | None = None) -> None:
        super().__init__(cause)
        self.pause = pause


def _download(listing: Listing, attempt: int) -> Path:
    import pooch
    import requests
    from urllib3.exceptions import MaxRetryError

    pooch.get_logger().setLevel(logging.WARNING)
    folder, pause = cache_directory() / "images", 2.0 ** (attempt - 1)
    try:  # pooch writes to a temporary file, and moves it into place only once its hash is right
        downloader = pooch.HTTPDownloader(timeout=_TIMEOUTS)
        return Path(pooch.retrieve(listing.url, f"sha256:{listing.sha256}", listing.file, folder, None, downloader))
    except requests.HTTPError as error:
        status, asked = error.response.status_code, error.response.headers.get("Retry-After", "")
        pause = min(int(asked), _LONGEST_PAUSE) if asked.isdecimal() else pause
        passing = status in (408, 429) or status >= 500
        raise _UnavailableError(f"the server answered {status}", pause if passing else None) from None
    except requests.RequestException as error:
        if error.args and isinstance(error.args[0], MaxRetryError):
            raise _UnavailableError("the server cannot be reached") from None
        raise _UnavailableError("the download timed out or broke off", pause) from None
    except OSError as error:
        raise _UnavailableError(f"{folder} cannot be written: {error.strerror}") from None
    except ValueError:
        raise _UnavailableError("the download's SHA-256 is not the catalogue's") from None


def run(job: Job) -> None:
    """The output says only whether there is a copy, so a failure that repeats itself changes nothing downstream."""
    spec, listing = job.spec, catalogue()[job.spec["picture"]]
    found = at_hand(listing, spec["folder"])
    if not found and spec["offline"]:
        job.remarks["missing"] = spec["offline"]
    elif not found:
        try:
            found = _download(listing, spec["attempt"])
        except _UnavailableError as error:
            if error.pause is not None and spec["attempt"] <= spec["retries"]:
                time.sleep(error.pause)
                raise RestoreError(f"{listing.file}: {error}") from None
            job.remarks |= {"missing": str(error), "again": True, "lasting": error.pause is None}
    copy = KEPT / listing.file
    if found and found != copy:
        with atomic(copy) as partial:
            shutil.copyfile(found, partial)
    job.store([WHOLE], lambda _: {"file": found and copy.as_posix()})
