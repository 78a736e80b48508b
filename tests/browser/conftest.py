import fcntl

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.phone import phone_of
from tests.browser.steps import PATIENCE_MS, PHONE, chromium_path
from tests.servers import Installation

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def _loaded_demo(tmp_path_factory, worker_id):
    """The folder of `metro demo` in Russian. The first worker to ask loads it for all."""
    own = tmp_path_factory.getbasetemp()
    folder = (own if worker_id == "master" else own.parent) / "demo"
    folder.mkdir(exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "data").exists():
            metro = Installation(folder)
            with metro.serving("demo", "--small", "--language", "ru"):
                pass
    return folder


@pytest.fixture(scope="session")
def copy_of_demo(_loaded_demo, tmp_path_factory):
    return lambda: Installation(tmp_path_factory.mktemp("demo"), like=_loaded_demo)


@pytest.fixture
def demo(copy_of_demo):
    """A copy for this test alone, with a web server and nothing in the background."""
    with (metro := copy_of_demo()).serving_pages() as metro.url:
        yield metro


@pytest.fixture
def whole_demo(copy_of_demo):
    """A copy for this test alone, with its real web server, workers and beat."""
    with (metro := copy_of_demo()).serving("demo") as metro.url:
        yield metro


# Not for the whole session: while Playwright runs, Django refuses the database to this thread.
@pytest.fixture(scope="module")
def engines():
    with sync_playwright() as playwright:
        yield playwright


@pytest.fixture(scope="module")
def browser(engines):
    yield (launched := engines.chromium.launch(executable_path=chromium_path()))
    launched.close()


@pytest.fixture(params=["chromium", "firefox"])
def phone(request, demo, engines, tmp_path):
    with phone_of(demo.url, engines[request.param], tmp_path) as phone:
        yield phone


@pytest.fixture
def visit(browser):
    """Logs in on a phone. A script error, a breach of the policy or another host fails the test."""
    contexts, faults = [], []

    def logged_in(url, login, password="metro-demo", locale="en"):
        contexts.append(browser.new_context(base_url=url, viewport=PHONE, locale=locale))
        contexts[-1].set_default_timeout(PATIENCE_MS)
        page = contexts[-1].new_page()
        page.on("pageerror", lambda event: faults.append(event))
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.on(
            "request",
            lambda request: (
                request.url.startswith((url, "data:", "blob:")) or faults.append(request)
            ),
        )
        page.goto("/login/")
        page.fill("#username", login)
        page.fill("#password", password)
        page.press("#password", "Enter")
        page.wait_for_url(f"{url}/")
        return page

    yield logged_in
    for context in contexts:
        context.close()
    assert faults == []
