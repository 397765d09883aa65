"""Real Chromium against a real portal with its workers. Any error in the console fails the test."""

import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from riskportal.services.packages import ensure
from tests.support.harness.system_packages import CHROMIUM
from tests.support.portal import PASSWORD

PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)


def _told(message):
    return f"{message.text} at {message.location['url']}"


class Member:
    """One member's browser window."""

    def __init__(self, page):
        self.page = page
        self.faults = []
        page.set_default_timeout(PATIENCE_MS)
        page.on("console", lambda message: message.type == "error" and self.faults.append(_told(message)))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("dialog", lambda dialog: (self.faults.append("a script opened a dialog"), dialog.dismiss()))

    def sign_in(self, name):
        """By keyboard alone."""
        self.page.goto("/")
        self.page.locator("#id_username").fill(name)
        self.page.keyboard.press("Tab")
        self.page.keyboard.type(PASSWORD)
        self.page.keyboard.press("Enter")
        expect(self.page.get_by_role("link", name=name, exact=True)).to_be_visible()

    def follow(self, link):
        self.page.get_by_role("link", name=link, exact=True).first.click()
        self.page.wait_for_load_state()

    def press(self, button):
        self.page.get_by_role("button", name=button, exact=True).first.click()
        self.page.wait_for_load_state()

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text)

    def drawn_map(self):
        drawn = self.page.locator('#map[aria-busy="false"]')
        drawn.scroll_into_view_if_needed()
        return drawn

    def check_access(self):
        """WCAG 2.1 AA as far as axe-core can tell, and no page wider than its window."""
        self.page.wait_for_load_state()
        rules = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}
        found = Axe().run(self.page, options=rules)
        assert not found.violations_count, f"{self.page.url}\n{found.generate_report()}"
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth"), self.page.url


# Per module, since Playwright keeps an event loop running, in which Django refuses to use its database.
@pytest.fixture(scope="module")
def browser():
    ensure(CHROMIUM)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def sign_in(portal, browser):
    """`sign_in("province", locale="nl")` opens a window of that member's own. Without a name, nobody signs in."""
    members = []

    def open_window(name=None, **options):
        members.append(Member(browser.new_context(base_url=portal.url, **{"locale": "en"} | options).new_page()))
        if name:
            members[-1].sign_in(name)
        return members[-1]

    yield open_window
    for member in members:
        member.page.context.close()
    assert [fault for member in members for fault in member.faults] == []
