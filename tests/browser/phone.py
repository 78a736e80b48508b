from contextlib import contextmanager

from playwright.sync_api import expect

from tests.browser.link import Link
from tests.browser.steps import PATIENCE_MS, PHONE, choose, chromium_path, firefox_path, press


@contextmanager
def phone_of(url, engine, folder):
    """A script error fails the test."""
    with Link(url).open() as link:
        yield (phone := Phone(engine, link, folder / "profile"))
        phone.context.close()
    assert not (faults := phone.script_errors()), faults


class Phone:
    """A browser with a profile on disk, which reaches the server only through the link."""

    def __init__(self, engine, link, folder):
        self.engine, self.link, self.folder = engine, link, folder
        self.errors, self.failed = [], []
        self.start()

    def start(self):
        # The channel drives Firefox as its makers ship it, and not Playwright's patched build.
        program = (
            {"executable_path": firefox_path(), "channel": "moz-firefox"}
            if self.engine.name == "firefox"
            else {"executable_path": chromium_path()}
        )
        self.context = self.engine.launch_persistent_context(
            self.folder, base_url=self.link.url, viewport=PHONE, **program
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.page = self.context.pages[0]
        self.page.on("pageerror", lambda error: self.errors.append(error))
        self.page.on("requestfailed", lambda request: self.failed.append(request))
        self.bar = self.page.locator(".unsent")

    def script_errors(self):
        """Firefox also reports a file, such as the tab's icon, dropped on leaving its page."""
        dropped = tuple(
            f"Failed to load ‘{request.url}’. A ServiceWorker intercepted the request"
            for request in self.failed
            if request.failure == "NS_BINDING_ABORTED"
        )
        return [
            (error.message, error.stack)
            for error in self.errors
            if not error.message.startswith(dropped)
        ]

    def restart(self):
        self.context.close()
        self.start()

    def log_in(self, login):
        self.page.goto("/login/")
        self.page.fill("#username", login)
        self.page.fill("#password", "metro-demo")
        self.page.press("#password", "Enter")
        expect(self.page.get_by_role("heading", name="My work")).to_be_visible()
        self.page.wait_for_load_state()  # the page's script notes whose phone this is now

    def go_underground(self, login):
        self.log_in(login)
        self.page.goto("/app/")
        expect(self.page.get_by_text("This phone can open the app")).to_be_visible()
        self.link.is_up = False

    def open(self, label):
        self.page.goto("/app/")
        self.page.get_by_role("searchbox").fill(label)
        press(self.page, label)

    def report(self, label, text, severity="defect", speed=""):
        self.open(label)
        press(self.page, "Report a fault")
        self.page.get_by_label("What is wrong").fill(text)
        self.page.get_by_label("Severity").select_option(severity)
        self.page.get_by_label("Speed limit").fill(speed)
        self.save()

    def type_wheels(self, number, flange):
        self.open(f"Wheelset {number}")
        choose(self.page, "Record an inspection", "Wheelset measurement")
        for side in ("left", "right"):
            wheel = self.page.get_by_role("group", name=side)
            wheel.get_by_label("Flange thickness").fill(flange)
            wheel.get_by_label("Tread wear").fill("1,5")

    def add_photo(self, content, name="photo.jpg"):
        file = {"name": name, "mimeType": "image/jpeg", "buffer": content}
        self.page.get_by_label("Add a photo").set_input_files(file)
        expect(self.page.get_by_role("button", name="Remove")).to_be_visible()

    def save(self):
        if (confirmation := self.page.get_by_label("I have checked the readings")).is_visible():
            confirmation.check()
        press(self.page, "Save")
        expect(self.page.get_by_text("Kept on this phone")).to_be_visible()

    def read(self, route):
        return self.page.request.get(f"/api/v1/{route}").json()["results"]

    def arrived(self, note):
        return [entry for entry in self.read("entries/") if entry["remark"].startswith(note)]

    def tap(self, keys):
        """On the grid's number pad."""
        for key in keys:
            name = {"↵": "Enter", "⌫": "Backspace", "↑": "Up", "→": "Skip"}.get(key, key)
            self.page.locator(f'.pad [data-key="{name}"]').click()
