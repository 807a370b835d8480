"""Many rows at once: drawing, sending, reviewing, printing, tendering and withdrawing."""

import html
import io
from datetime import date

import pypdfium2
import pytest
import zxingcpp
from django.utils.html import strip_tags
from pypdf import PdfReader

from assaying.models import Certificate, Dispatch, Packet, Sample
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import Client
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.web import lists
from tests.support import D, browser_of, contract, fresh, hold, spot
from warehouses.clearing.models import Delivery
from warehouses.models import Document, Draw, Withdrawal
from warehouses.services import corrections, encumbrances
from warehouses.services.documents import pdf_of


def said(response):
    return " ".join(html.unescape(strip_tags(response.content.decode())).split())


def send(user, address, rows, **answers):
    ids = [row.pk for row in rows]
    return browser_of(user).post(address, {"shown": ids, "rows": ids, **answers}, follow=True)


def pages_of(content):
    return [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages]


@pytest.fixture
def clerk(cast):
    return cast.users["warehouse1"]


@pytest.fixture
def drawn(cast, clerk):
    lots = [cast.deposit() for _ in range(3)]
    send(clerk, "/lots/draw-samples/", lots, lab=cast.lab(1).pk, copies=4, first_seal="A0998")
    return list(Sample.objects.order_by("pk"))


def test_a_batch_takes_what_it_can_and_says_why_not_the_rest(cast, clerk):
    first, taken, own, last = (cast.deposit() for _ in range(4))
    cast.sample(taken)
    answers = {
        "lab": cast.lab(1).pk,
        "copies": 4,
        "first_seal": "A0998",
        f"seals-{own.pk}": "X1, X2, X3, X4",
    }
    page = said(send(clerk, "/lots/draw-samples/", [first, taken, own, last], **answers))
    assert all(
        words in page
        for words in ("Samples drawn: 3", "Rows not taken: 1", f"lot {taken} is already with a lab")
    )
    seals = [Draw.objects.get(lot=lot).seals for lot in (first, own, last)]
    assert seals == ["A0998 A0999 A1000 A1001", "X1, X2, X3, X4", "A1002 A1003 A1004 A1005"]
    assert sorted(Dispatch.objects.get().packets.values_list("seal", flat=True)) == [
        "A0998",
        "A1002",
        "X1",
    ]


def test_a_seal_is_not_used_twice(cast, clerk, drawn):
    again = send(
        clerk,
        "/lots/draw-samples/",
        [cast.deposit()],
        lab=cast.lab(1).pk,
        copies=4,
        first_seal="a1001",
    )
    assert f"Seal A1001 is already on sample {drawn[0].code}" in said(again)
    assert Sample.objects.count() == len(drawn)


def test_someone_elses_rows_are_not_taken(cast):
    send(
        cast.users["warehouse2"],
        "/lots/draw-samples/",
        [cast.deposit()],
        lab=cast.lab(1).pk,
        copies=4,
    )
    assert not Sample.objects.exists()


@pytest.mark.parametrize(("paper", "pages"), [("a4-12", 2), ("a4-24", 1), ("roll", 12)])
def test_the_codes_are_read_back_from_a_picture_of_the_labels(clerk, drawn, paper, pages):
    content = send(clerk, "/samples/labels/", drawn, paper=paper, used=1).content
    pictures = [page.render(scale=300 / 72).to_pil() for page in pypdfium2.PdfDocument(content)]
    read = [found.text for picture in pictures for found in zxingcpp.read_barcodes(picture)]
    assert len(pictures) == pages
    for sample in drawn:
        assert sample.code in read
        addresses = [text for text in read if text.endswith(f"/find/?q={sample.code}")]
        assert len(addresses) == 4
    opened = browser_of(clerk).get("/find/", {"q": addresses[0]})
    assert opened.url == drawn[-1].get_absolute_url()


def test_what_reaches_a_lab_says_nothing_of_the_lot(cast, clerk, drawn):
    lot, note = drawn[0].draw.lot, Dispatch.objects.get()
    assayer, warehouse, _, reference = pages_of(
        send(clerk, "/samples/labels/", drawn[:1], paper="roll").content
    )
    assert all(words in warehouse for words in (str(lot), "A0999"))
    lab = browser_of(cast.users["assayer1"])
    seen = [
        assayer,
        reference,
        *pages_of(lab.get(f"/dispatches/{note.pk}/pdf/").content),
        *(said(lab.get(address)) for address in (note.get_absolute_url(), "/samples/mark/", "/")),
    ]
    for text in seen:
        assert drawn[0].code in text
        assert not any(
            secret in text for secret in (str(lot), lot.holder.name, lot.deposit.vehicle)
        )


def test_a_stack_card_opens_its_lot(cast, clerk):
    lot = cast.deposit()
    (page,) = pypdfium2.PdfDocument(send(clerk, "/lots/cards/", [lot]).content)
    codes = [found.text for found in zxingcpp.read_barcodes(page.render(scale=2).to_pil())]
    assert [browser_of(clerk).get("/find/", {"q": code}).url for code in codes] == [
        lot.get_absolute_url()
    ] * 2


def test_a_damaged_sample_is_not_certified_until_the_mark_is_undone(cast, clerk, drawn):
    lab, packet = cast.users["assayer1"], drawn[0].packet
    assert "Say what is wrong" in said(send(lab, "/samples/mark/", [packet], damaged="yes"))
    send(lab, "/samples/mark/", [packet], damaged="yes", remark="Bag torn")
    assert "Bag torn" in said(browser_of(clerk).get("/"))
    with pytest.raises(InputError, match="marked damaged"):
        cast.certify(drawn[0])
    send(lab, "/samples/mark/", [packet], damaged="no")
    cast.certify(drawn[0])
    assert "has been tested" in said(
        send(lab, "/samples/mark/", [packet], damaged="yes", remark="Wet")
    )
    assert Packet.objects.get(pk=packet.pk).state == "received"


def test_a_sample_goes_on_one_note_only(cast, clerk):
    samples = [cast.sample(cast.deposit()) for _ in range(2)]
    send(clerk, "/samples/send/", samples[:1], carrier="By hand")
    assert "already on dispatch note" in said(send(clerk, "/samples/send/", samples))
    assert [note.packets.count() for note in Dispatch.objects.all()] == [1, 1]


def test_the_review_puts_exceptions_first_and_unticked(cast, clerk, drawn):
    good, bad, other = (
        cast.certify(s, oil=oil) for s, oil in zip(drawn, ("48", "46", "49"), strict=True)
    )
    review = browser_of(clerk).get("/certificates/review/")
    assert [(line.row, line.ticked) for line in review.context["lines"]] == [
        (bad, False),
        (good, True),
        (other, True),
    ]
    assert "Rejected on Oil content" in said(review)
    printing = send(clerk, "/certificates/review/", [good, other])
    assert "came out" not in said(printing)
    lots = [line.row for line in printing.context["lines"]]
    receipts = pages_of(send(clerk, "/lots/receipts/", lots).content)
    assert [str(lot) in page for lot, page in zip(lots, receipts, strict=True)] == [True, True]
    assert fresh(bad).status == "submitted"


def test_the_review_names_the_lots_that_came_out_rejected_or_incomplete(cast, clerk, drawn):
    certificates = [*map(cast.certify, drawn[:2]), cast.certify(drawn[2], oil="")]
    _, corrected, untested = (sample.draw.lot for sample in drawn)
    assert "Rejected" not in said(browser_of(clerk).get("/certificates/review/"))
    corrections.correct_weight(clerk, corrected, D(4560), D(60), corrected.packages, "Mistyped")
    page = said(send(clerk, "/certificates/review/", certificates))
    assert "Certificates accepted: 3." in page
    assert f"Lots that came out rejected: {corrected}." in page
    assert f"Lots that came out incomplete, and need another sample: {untested}." in page


def test_a_recalled_result_reopens_filled_in_and_still_counts(cast, drawn):
    lab, first = browser_of(cast.users["assayer1"]), cast.certify(drawn[0], oil="46.2")
    form = lab.post(f"/certificates/{first.pk}/recall/", {"reason": "Typo"}, follow=True).context[
        "form"
    ]
    assert (form["reading_oil"].value(), form["number"].value()) == ("46.20", f"{first.number}/R1")
    with pytest.raises(Refused, match=r"already returned\. Recalled by the lab: Typo$"):
        cast.accept(first)
    lot = cast.accept(cast.certify(fresh(drawn[0]), oil="48"))
    assert (lot.doubted, fresh(first).status) == (True, "returned")
    accepted = Certificate.objects.get(status="accepted")
    assert "already accepted" in said(
        lab.post(f"/certificates/{accepted.pk}/recall/", {"reason": "Late"})
    )


def test_forms_remember(cast, clerk, drawn):
    last = cast.certify(drawn[0])
    with clock.at(date(2024, 4, 17)):
        form = (
            browser_of(cast.users["assayer1"])
            .get(f"/samples/{drawn[1].pk}/certificate/")
            .context["form"]
        )
    assert (form["method"].value(), form["signatory"].value()) == (last.method, last.signatory)
    assert (form["valid_until"].value() - last.valid_until).days == 2
    page, lot = browser_of(clerk), cast.deposit()
    assert page.get(f"/lots/{lot.pk}/sample/").context["form"]["lab"].value() == cast.lab(1).pk
    gate = page.get("/deposits/new/?commodity=CASTOR").context["form"]
    assert (gate["lot0_packages"].value(), gate["lot0_stack"].value()) == (lot.packages, lot.stack)


def test_tenders_and_withdrawals(cast):
    member, lots = cast.users["member1"], [cast.grade(cast.deposit()) for _ in range(4)]
    encumbrances.pledge(member, lots[1], "Bank", D(1))
    hold(cast, contract(), C1=-5, C2=5)
    response = send(member, "/lots/tender/", lots[:3])
    assert Delivery.objects.get().lot == lots[0]
    pledged, uncovered = response.context["lines"]
    assert "pledged" in str(pledged.obstacle)
    send(member, "/lots/tender/", [uncovered.row], confirmed=uncovered.to_confirm)
    assert Delivery.objects.count() == 2
    assert "Rows not taken: 1" in said(send(member, "/lots/withdraw/", lots[2:]))
    assert Withdrawal.objects.get().lot == lots[3]


def test_receipts_and_reports_say_what_they_are_on_one_page(cast):
    def text_of(document):
        (page,) = pages_of(pdf_of(document.pk).read())
        return " ".join(page.split())

    lot = cast.grade(cast.deposit(), fotri="2.8", moisture="5.6")
    rejected = cast.grade(cast.deposit(), oil="46")
    assert "REJECTED: NOT DELIVERABLE Rejected on: Oil content" in text_of(rejected.documents.get())
    assert "Depositor, on whose" in text_of(lot.documents.get())
    with clock.at(date(2024, 4, 19)):
        spot(cast, day=date(2024, 4, 19))
        delivery = cast.deliver(lot, "C2")
    assert "before expiry" not in text_of(delivery.settlement.report)
    assert "Depositor" not in text_of(
        lot.documents.get(kind="receipt", status=Document.Status.VALID)
    )


def test_a_cotton_report_fits_one_page_too(cast):
    lot = cast.grade(cast.deposit("COTTON"))
    with clock.at(expiry := date(2024, 4, 30)):
        spot(cast, "26645", expiry, "COTTON")
        report = cast.deliver(lot, "C2").settlement.report
    assert len(pages_of(pdf_of(report.pk).read())) == 1


def test_a_long_queue_is_not_counted_to_its_end_and_still_pages_on(cast, rf, monkeypatch):
    monkeypatch.setattr(lists, "MOST_COUNTED", 2)
    clients = Client.objects.order_by("pk")
    first, second = (lists.Pile(rf.get(f"/?c={n}"), "c", clients, 2) for n in (1, 2))
    assert (first.total, first.following, second.total, second.following) == ("2+", "?c=2#c", 4, "")
    assert [*first, *second] == list(clients)
