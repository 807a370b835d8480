import re

import pytest
from axe_playwright_python.sync_playwright import Axe

pytestmark = pytest.mark.standalone
FILES = re.compile(r"/(pdf|xlsx|original|template|file|source|attachment|schema|slip)/|export")
ADMIN_PAGES = re.compile(r"/admin/(|warehouses/delivery/.*|contracts/spotprice/(add/)?)$")


@pytest.mark.parametrize("username", ["warehouse1", "assayer1", "member1", "officer2"])
def test_each_kind_of_page_passes_axe_fits_a_phone_and_stays_on_our_site(sign_in, site, username):
    page, axe = sign_in(username, width=375), Axe()
    faults, seen, waiting = [], set(), ["/"]
    page.on(
        "request",
        lambda request: request.url.startswith((site.url, "data:")) or faults.append(request.url),
    )
    page.on("pageerror", lambda error: faults.append(str(error)))
    while waiting:
        address = waiting.pop(0)
        kind = re.sub(r"\d+", "N", address.partition("?")[0])
        if (
            kind in seen
            or FILES.search(address)
            or (kind.startswith("/admin/") and not ADMIN_PAGES.match(kind))
        ):
            continue
        seen.add(kind)
        assert page.goto(address).status == 200, address
        violations = axe.run(
            page, options={"resultTypes": ["violations"], "preload": False}
        ).response["violations"]
        faults += [
            (address, v["id"], v["nodes"][0]["html"])
            for v in violations
            if v["impact"] in ("serious", "critical")
        ]
        faults += [(address, "wider than a phone")] * (
            page.evaluate("document.documentElement.scrollWidth") > 376
        )
        links = page.eval_on_selector_all("a[href]", "links => links.map(link => link.href)")
        waiting += [
            link.removeprefix(site.url).partition("#")[0]
            for link in links
            if link.startswith(site.url)
        ]
    assert faults == []
    assert len(seen) > 12
