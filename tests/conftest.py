import os

import pytest
from hypothesis import settings

# No test may try the public image URLs. Only those that ask for `original` see the developer's folder of images.
os.environ["RESTORE_OFFLINE"] = "1"
os.environ.setdefault("RESTORE_TEST_IMAGES", os.environ.pop("RESTORE_IMAGES", ""))  # pytest's workers inherit this
os.environ.pop("GITHUB_STEP_SUMMARY", None)  # the tests' runs must not write into that of the job that runs them
# Two workers share two cores, on which the libraries' own threads would only wait for each other.
os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"))

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The slow files come first, so that no worker is left with one at the end."""
    items.sort(key=lambda item: not {"workflow", "test_packaging.py", "automatic"} & set(item.path.parts[-2:]))


@pytest.fixture
def original():
    """A function that finds a catalogued image as the workflow does, short of downloading it, or skips the test."""
    from restore.catalogue import at_hand, catalogue

    def find(name):
        path = at_hand(catalogue()[name], os.environ["RESTORE_TEST_IMAGES"])
        return path or pytest.skip(f"{name} is neither in RESTORE_IMAGES nor in the cache")

    return find


@pytest.fixture
def page():
    """A page in real Chromium. It must raise no error, and load nothing but files."""
    from playwright.sync_api import sync_playwright

    from tests.running import tool

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=tool("chromium", "chromium-browser", "google-chrome"))
        opened, problems = browser.new_context(offline=True, viewport={"width": 1366, "height": 768}).new_page(), []
        opened.on("pageerror", problems.append)
        opened.on("requestfailed", problems.append)
        opened.on("request", lambda request: request.url.startswith(("file:", "data:")) or problems.append(request))
        yield opened
        browser.close()
        assert not problems
