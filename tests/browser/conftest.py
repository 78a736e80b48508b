import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.steps import PATIENCE_MS, PHONE, chromium_path
from tests.servers import Installation

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="package")
def demo(tmp_path_factory):
    """`metro demo` in Russian, with its real web server, worker and beat."""
    installation = Installation(tmp_path_factory.mktemp("demo"))
    with installation.serving("demo", "--language", "ru") as installation.url:
        yield installation


# Not for the whole session: while Playwright runs, Django refuses the database to this thread.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium_path())
        yield launched
        launched.close()


@pytest.fixture
def visit(browser):
    """Logs in on a phone. A script error, a breach of the policy or another host fails the test."""
    contexts, faults = [], []

    def logged_in(url, login, password="metro-demo", locale="en"):
        contexts.append(browser.new_context(base_url=url, viewport=PHONE, locale=locale))
        contexts[-1].set_default_timeout(PATIENCE_MS)
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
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
