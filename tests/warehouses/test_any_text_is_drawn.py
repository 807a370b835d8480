"""Whatever text a snapshot holds, in whichever field, its document is drawn and shows it all."""

import json
from copy import deepcopy
from datetime import date
from functools import reduce
from operator import getitem

import pypdfium2
import pytest
from django.db import transaction
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm

from ncdex_delivery import clock
from ncdex_delivery.digests import jsonable
from ncdex_delivery.pdf.signing import open_seal
from ncdex_delivery.pdf.text import Text
from tests.support import TENDER_DAY, D, contract, fresh, hold, spot
from warehouses import pdf
from warehouses.clearing.services import draws, expiry, settlements, supplements
from warehouses.demo.cast import Cast
from warehouses.models import Document
from warehouses.services import audits, encumbrances, gate_slips

pytestmark = pytest.mark.django_db
MARK = "§"
URDU = "حبیب بینک لمیٹڈ، شاخ نمبر ۱۲ "
AWKWARD = (
    *("\n", "\r\n", "\u2028", " ", "\t", "\u00a0", "W", "word ", "<b>&", "(", ")", "12.5", "%s{0}"),
    *(URDU, "ب", "۱۲", "؟", "\u064e", "\u200c", "\u200d", "\u202e", "\u2067", "\ufe0f", "\u0301"),
    *("कृष्ण", "ि", "્", "ஸ்ரீ", "≤", "✓", "中", "ש", "🙏", "\0", "\ue000", "\ud800"),
)
stretches = st.builds(
    lambda parts, times: "".join(parts) * times,
    st.lists(st.sampled_from(AWKWARD) | st.characters(), min_size=1, max_size=3),
    st.sampled_from([1, 2, 30, 90]),
)
texts = st.lists(stretches, max_size=3).map(lambda parts: "".join(parts)[:400])


def issue_every_kind(cast):
    officer = cast.officer
    pledged = cast.grade(cast.deposit())
    encumbrances.pledge(cast.users["member1"], pledged, "Bank", D(1))
    gate_slips.gate_slip(officer, pledged.deposit)
    audit = audits.open_audit(officer, cast.warehouses["DEESA"])
    audits.record_counts(officer, audit, [audits.Found(pledged.pk, 66)])
    audits.complete_audit(officer, audit, "Auditors")
    cast.load(cast.check(cast.withdraw(cast.grade(cast.deposit()), assay=True), oil="46"), 10)
    delivery = cast.tender(cast.grade(cast.deposit()))
    hold(cast, contract(), C1=-10, C2=10)
    draws.allocate_day(officer, contract(), TENDER_DAY)
    spot(cast)
    settlements.settle(officer, fresh(delivery))
    spot(cast, "5800", reason="Polled wrongly")
    supplements.supplement(officer, fresh(delivery), "Price corrected")
    with clock.at(date(2024, 5, 10)):
        for day in (19, 23, 24, 25):
            spot(cast, day=date(2024, 4, day))
        expiry.close_contract(officer, contract(), "Why")


@pytest.fixture(scope="module")
def snapshots(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic(), clock.at(TENDER_DAY):
        issue_every_kind(Cast().assemble())
        found = list(Document.objects.order_by("pk").values_list("snapshot", flat=True))
        transaction.set_rollback(True)
    return found


def places(value, path=()):
    """Wherever text is or could be. A list's first item stands for the others."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from places(item, (*path, key))
    elif isinstance(value, list) and value:
        yield from places(value[0], (*path, 0))
    elif value in (None, []) or isinstance(value, str):
        yield path


def filled(snapshot, texts_at):
    snapshot = deepcopy(snapshot)
    for (*path, key), text in texts_at.items():
        holder = reduce(getitem, path, snapshot)
        holder[key] = [text] if holder[key] == [] else text
    return snapshot


def times_printed(snapshot, path):
    """How often the layout prints this field as it stands. It parses a date, figure or code."""
    printed = []

    def listed(head, story):
        printed.extend(vars(head).values())
        story()

    def noted(self, text, style=None, made=Text.__init__):
        printed.append(str(text))
        made(self, text, style)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pdf, "render", listed)
        patch.setattr(Text, "__init__", noted)
        try:
            pdf.unsigned_pdf(filled(snapshot, {path: MARK}))
        except (ValueError, ArithmeticError, KeyError, TypeError, AttributeError):
            return 0
    return "".join(printed).count(MARK)


@pytest.fixture(scope="module")
def fields(snapshots):
    """For each kind, the fields that reach its PDF: each with a snapshot, and how often."""
    found = {kind: {} for kind in Document.Kind.values}
    for snapshot in snapshots:
        known = found[snapshot["kind"]]
        # The address is ours, and stands in the QR code and the footer alone.
        for path in sorted(set(places(snapshot)) - {("check_url",)}, key=str):
            if path not in known and (times := times_printed(snapshot, path)):
                known[path] = snapshot, times
    return found


def marks_on_the_paper(content):
    above_the_footer = (0, 16 * mm, *A4)
    with pypdfium2.PdfDocument(content) as drawn:
        pages = [page.get_textpage().get_text_bounded(*above_the_footer) for page in drawn]
    return "".join(pages).count(MARK)


def test_the_walk_finds_every_kind_and_the_fields_that_people_type(fields):
    assert all(("holder", "name") in fields[kind] for kind in pdf.FROM_THE_WAREHOUSE)
    assert all(("issued_by",) in fields[kind] for kind in Document.Kind.values)
    assert set(fields["receipt"]) >= {
        ("lien", "lender"),
        ("lot", "marks"),
        ("warehouse", "operator"),
        ("grading", "certificate", "method"),
        ("grading", "certificate", "warnings"),
    }


@pytest.mark.exhaustive
@pytest.mark.parametrize("kind", Document.Kind.values)
def test_each_field_may_be_taller_than_a_page(fields, kind):
    for path, (snapshot, times) in fields[kind].items():
        content = pdf.unsigned_pdf(filled(snapshot, {path: "\n".join(MARK * 90)}))
        assert marks_on_the_paper(content) >= 90 * times, path


@pytest.mark.parametrize("kind", Document.Kind.values)
def test_all_fields_at_once_may_hold_any_text(snapshots, fields, kind):
    @settings(max_examples=6, phases=[Phase.generate])
    @given(st.lists(texts, min_size=5, max_size=5))
    def drawn_and_signed(typed):
        for snapshot in snapshots:
            own = {path: times for path, (of, times) in fields[kind].items() if of is snapshot}
            if own:
                texts_at = {path: f"{typed[n % 5]} {MARK}" for n, path in enumerate(own)}
                changed = jsonable(filled(snapshot, texts_at))
                content = pdf.signed_pdf(changed)
                assert marks_on_the_paper(content) >= sum(own.values())
                assert json.loads(open_seal(content).data) == changed

    drawn_and_signed()
