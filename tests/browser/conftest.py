import pytest
from playwright.sync_api import sync_playwright

from tests.processes import demo_site, need

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture(scope="module")
def chromium():
    path = need("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="module")
def site(chromium, tmp_path_factory):
    with demo_site(tmp_path_factory.mktemp("demo")) as running:
        yield running


@pytest.fixture
def sign_in(chromium, site):
    contexts = []

    def as_user(username, width=1280):
        contexts.append(
            chromium.new_context(base_url=site.url, viewport={"width": width, "height": 800})
        )
        page = contexts[-1].new_page()
        page.goto("/login/")
        page.get_by_label("Username").fill(username)
        page.get_by_label("Password").fill(site.logins[username]["password"])
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_url("/")
        return page

    yield as_user
    for context in contexts:
        context.close()
