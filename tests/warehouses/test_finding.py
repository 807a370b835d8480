"""The search box, clients by the thousand, queues, sorting, and the first ten minutes."""

import pytest
from django.test import Client as Browser
from django.test import override_settings
from django.urls import reverse

from ncdex_delivery.accounts.models import Client
from ncdex_delivery.accounts.services import add_client
from ncdex_delivery.web.navigation import MENUS
from tests.ncdex_delivery.imports.test_flow import Desk
from tests.support import api, browser_of, fresh, spot
from tests.warehouses.test_batches import said
from warehouses.forms.deposits import WeighInForm


@pytest.fixture
def lot(cast):
    return cast.grade(cast.deposit())


def find(user, text):
    response = browser_of(user).get("/find/", {"q": text})
    return response.url if response.status_code == 302 else said(response)


def test_any_number_or_name_is_found_whole_or_in_part(cast, lot):
    clerk, sample = cast.users["warehouse1"], lot.grading.certificate.sample
    assert find(clerk, str(lot).lower()) == lot.get_absolute_url()
    assert find(clerk, sample.code.replace("-", "").lower()) == sample.get_absolute_url()
    assert find(clerk, lot.deposit.vehicle[-6:].lower()) == lot.deposit.get_absolute_url()
    assert find(clerk, lot.stack) == lot.get_absolute_url()
    assert find(clerk, lot.holder.reference) == f"/lots/?client={lot.holder_id}"


@pytest.mark.parametrize("user", ["assayer1", "warehouse2", "member2"])
def test_the_search_shows_nobody_elses_rows(cast, lot, user):
    for text in (
        str(lot),
        lot.deposit.vehicle,
        lot.documents.get().number,
        "http://[x",
        "'%_",
    ):
        assert "Nothing of yours" in find(cast.users[user], text)
    code = lot.grading.certificate.sample.code
    assert (find(cast.users[user], code).startswith("/samples/")) == (user == "assayer1")


def test_no_page_lists_every_client(cast):
    member = cast.clients["C1"].member
    Client.objects.bulk_create(
        Client(member=member, code=f"K{n}", name=f"Kisan {n}") for n in range(300)
    )
    lot, clerk = cast.deposit(), browser_of(cast.users["warehouse1"])
    for address in ("/deposits/new/", "/yard/new/", f"/lots/{lot.pk}/client/"):
        assert "Kisan" not in said(clerk.get(address))
    matches = clerk.get("/clients/search/", {"q": "kisan 29"}).json()["matches"]
    assert matches[0][0] == "M1/K129 · Kisan 129"
    assert browser_of(cast.users["member2"]).get("/clients/search/", {"q": "kisan"}).json() == {
        "matches": []
    }


def test_a_typed_client_is_never_guessed(cast):
    first = cast.clients["C1"]

    def chosen(text, typed=True):
        form = WeighInForm(
            cast.users["warehouse1"],
            None,
            {"client": text} | ({"client-typed": 1} if typed else {}),
        )
        form.is_valid()
        return form.cleaned_data.get("client") or form.errors["client"][0]

    assert chosen("m1/c1") == chosen(f"M1/C1 · {first.name}") == chosen(first.name) == first
    assert "M1/C1" in chosen(first.name[:-2])
    assert chosen(str(first.pk), typed=False) == first
    assert chosen(str(first.pk)) != first


def test_members_change_and_import_their_clients(cast):
    member, first = cast.users["member1"], cast.clients["C1"]
    browser_of(member).post(f"/clients/{first.pk}/", {"name": "New Name", "address": "Deesa"})
    assert fresh(first).name == "New Name"
    desk = Desk(member, "clients")
    assert "not a valid GSTIN" in desk.upload(
        "UCC,Client Name,Address,GST No\nK1,Kisan,Patan,24X\n", {}
    )
    assert "from &#x27;New Name" in desk.upload(
        "UCC,Client Name,Address\nk1,Kisan,Patan\nC1,Newer,\n", {}
    )
    assert "1 clients added, and 1 changed" in desk.press("save")
    assert (fresh(first).name, fresh(first).address, Client.objects.get(code="K1").member) == (
        "Newer",
        "Deesa",
        first.member,
    )


def test_a_queue_shows_its_total_and_pages_on(cast):
    lots, page = [cast.deposit() for _ in range(12)], browser_of(cast.users["warehouse1"])
    assert "Lots to sample 12" in said(page.get("/"))
    assert list(page.get("/?to_sample=2").context["to_sample"]) == lots[10:]


def test_lists_sort_by_each_column(cast, lot):
    rejected, ungraded = cast.grade(cast.deposit(), oil="46"), cast.deposit()
    page = browser_of(cast.officer)

    def order(sort):
        return [row.record for row in page.get("/lots/", {"sort": sort}).context["table"].rows]

    assert order("lot") == [lot, rejected, ungraded] == order("-lot")[::-1]
    assert order("-credited_kg")[0] == lot
    assert order("valid_until")[-1] == order("-valid_until")[-1] == ungraded
    for _, route in [*MENUS["officer"][0], *MENUS["officer"][1]]:
        for column in page.get(reverse(route)).context.get("sortable") or ():
            assert page.get(reverse(route), {"sort": f"-{column}"}).status_code == 200


def test_the_checklist_stays_until_the_first_receipt(cast):
    page, lot = browser_of(cast.officer), cast.deposit()

    def to_do():
        return [
            step.label.split(",")[0] for step in page.get("/").context["set_up"] if not step.done
        ]

    assert to_do() == ["Import spot prices", "It accepts the lab's certificate"]
    spot(cast)
    assert len(to_do()) == 1
    cast.grade(lot)
    assert to_do() == []


def test_only_the_demo_signs_in_by_a_button_and_only_from_its_own_machine(cast):
    assert Browser().post("/demo/", {"stop": 3}).status_code == 404
    assert "Or try the demo" not in said(Browser().get("/login/"))
    with override_settings(DEMO=True):
        assert Browser(REMOTE_ADDR="192.0.2.1").post("/demo/", {"stop": 3}).status_code == 404
        assert "Waiting samples" in said(Browser().post("/demo/", {"stop": 1}, follow=True))


@pytest.mark.parametrize(
    ("name", "code"), [("Ki\x1b[31msan", "001B"), ("Ki\tsan", "0009"), ("Ki\x9bsan", "009B")]
)
def test_a_name_with_a_control_character_is_refused_by_page_admin_and_api(cast, name, code):
    member, first = cast.users["member1"], cast.clients["C1"]
    typed = {"code": "K1", "name": name, "address": "Patan"}
    answers = [
        browser_of(member).post(reverse("client-add"), typed),
        browser_of(member).post(f"/clients/{first.pk}/", typed),
        browser_of(cast.officer).post(f"/admin/accounts/client/{first.pk}/change/", typed),
        api(member).post("/api/v1/clients/", typed, format="json"),
    ]
    for answer in answers:
        assert f"Character 3 of the name is a control character (U+{code})" in answer.text
    assert not Client.objects.filter(name=name).exists()


def test_joiners_in_a_name_and_lines_in_an_address_are_kept(cast):
    name, address = "श्\u200dरी ट्रेडर्स", "Ganj Bazar\r\nDeesa"
    client = fresh(add_client(cast.users["member1"], "K1", name, address=address))
    assert (client.name, client.address) == (name, address)


def test_an_imported_name_loses_its_colour_codes_and_line_breaks(cast):
    desk = Desk(cast.users["member1"], "clients")
    headings = "UCC,Client Name,Address\n"
    assert "is a control character" in desk.upload(f"{headings}K1,Ki\x9bsan,Patan\n", {})
    assert [(each["row"], each["column"]) for each in desk.job.report["problems"]] == [(2, "name")]
    desk.upload(f'{headings}K1,\x1b[1;31mKisan\x1b(B\x1b[m,Patan\nK2,"Kisan\nSons",Patan\n', {})
    desk.press("save")
    names = Client.objects.filter(code__startswith="K").values_list("name", flat=True)
    assert list(names) == ["Kisan", "Kisan Sons"]
