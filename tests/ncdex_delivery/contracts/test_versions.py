from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, transaction

from ncdex_delivery import clock
from ncdex_delivery.contracts.drafting import SpecificationForm, flatten
from ncdex_delivery.contracts.models import Holiday, SpecificationVersion, SpotPrice
from ncdex_delivery.contracts.rules.rulebook import shipped_sources
from ncdex_delivery.contracts.rules.specification import parse_specification
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services import announcements, shipped, versions
from ncdex_delivery.errors import InputError, Refused
from tests.support import D, browser_of, command_json, contract, fresh, spot
from warehouses.selectors.impact import impact_of

NEXT = shipped_sources()[1].replace("version = 2", "version = 3")


def test_only_a_second_officer_publishes_and_then_it_is_frozen(cast):
    first, second = cast.officer, cast.users["officer2"]
    draft = versions.save_draft(first, NEXT)
    assert Rules().spec(contract()).version == 2
    with pytest.raises(Refused, match="second officer"):
        versions.publish(first, draft, draft.sha256, "Circular")
    changed = versions.save_draft(first, NEXT + "\n", draft)
    with pytest.raises(Refused, match="changed after you opened it"):
        versions.publish(second, draft, draft.sha256, "Circular")
    versions.publish(second, draft, changed.sha256, "Circular")
    assert Rules().spec(contract()).version == 3
    with pytest.raises(Refused, match="no longer a draft"):
        versions.save_draft(first, NEXT, draft)
    with pytest.raises(IntegrityError), transaction.atomic():
        SpecificationVersion.objects.filter(pk=draft.pk).update(source="")


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("version = 3", "version = 2", "number this one 3"),
        ('unit = "%"', 'unit = "ppm"', "kind or unit differs"),
        ("quotation_kg = 100", "quotation_kg = 20", "quotation unit"),
    ],
)
def test_a_draft_cannot_change_what_stored_figures_mean(cast, old, new, said):
    with pytest.raises(InputError, match=said):
        versions.save_draft(cast.officer, NEXT.replace(old, new))


def test_an_upgrade_never_overwrites_or_outranks_an_installations_own(cast):
    own = versions.save_draft(cast.officer, NEXT.replace("min = 47", "min = 46"))
    versions.publish(cast.users["officer2"], own, own.sha256, "Circular")
    shipped.load_specifications([NEXT, NEXT.replace("version = 3", "version = 4")])
    assert Rules().spec(contract()).by_name["oil"].min == 46
    assert SpecificationVersion.objects.get(commodity="CASTOR", version=4).state == "draft"


def test_the_effect_on_stock_is_shown_and_nothing_is_stored(cast, lot):
    spot(cast, "6000")
    other = cast.grade(cast.deposit())
    draft = versions.save_draft(
        cast.officer,
        NEXT.replace("max = 3.5", "max = 2.5").replace("allowance_pct = 0", "allowance_pct = 1"),
    )
    impact = impact_of(draft)
    assert [
        (row["lot"], row["new"].outcome, row["kg"], row["rupees"]) for row in impact["lots"]
    ] == [
        (lot, "rejected", -4970, D("-295814.40")),
        (other, "accepted", -50, -3000),
    ]
    assert (impact["outcomes"], impact["kg"], fresh(lot).credited_kg) == (1, -5020, 4970)


@pytest.mark.parametrize(
    "source", shipped_sources(), ids=lambda source: parse_specification(source).title
)
def test_the_form_gives_back_the_specification_it_was_given(source):
    form = SpecificationForm(None, None, flatten(source))
    assert form.is_valid(), form.errors
    assert (
        parse_specification(form.source()).model_dump() == parse_specification(source).model_dump()
    )


def test_drafting_by_form_adds_and_removes_parameters_and_names_faults(cast):
    page, answers = browser_of(cast.officer), flatten(NEXT)
    assert (
        b'name="parameters.4.scale"'
        in page.post("/specifications/new/", answers | {"add": "parameters.4=scale"}).content
    )
    answers |= {
        "parameters.2.remove": "on",
        "parameters.4": "scale",
        "parameters.4.name": "smell",
        "parameters.4.label": "Smell",
        "parameters.4.scale": "sweet\nmusty",
    }
    assert (
        b"parameters.smell.needs: Field required"
        in page.post("/specifications/new/", answers).content
    )
    assert (
        page.post("/specifications/new/", answers | {"parameters.4.needs": "sweet"}).status_code
        == 302
    )
    assert list(SpecificationVersion.objects.get(version=3).spec.by_name) == [
        "oil",
        "fotri",
        "moisture",
        "smell",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_uploaded_specification_may_come_from_notepad(cast, encoding):
    file = SimpleUploadedFile("castor.toml", NEXT.replace("\n", "\r\n").encode(encoding))
    assert (
        browser_of(cast.officer).post("/specifications/upload/", {"file": file}).status_code == 302
    )
    assert (
        SpecificationVersion.objects.get(version=3).spec.assumptions()
        == parse_specification(NEXT).assumptions()
    )


def test_holidays_and_an_override_move_the_installations_calendar(cast):
    def expiry():
        return command_json("calendar", "--commodity", "CASTOR", "--contract", "2024-04")["expiry"]

    announcements.announce_figures(cast.officer, [Holiday(date=date(2024, 4, 19), name="Made up")])
    assert expiry() == "2024-04-18"
    announcements.withdraw_figure(cast.officer, Holiday.objects.get(date=date(2024, 4, 19)), "Slip")
    assert expiry() == "2024-04-19"
    for day, reason, said in ((16, "", "Give a reason"), (17, "Why", "a holiday")):
        with pytest.raises(InputError, match=said):
            announcements.override_expiry(cast.officer, contract(), date(2024, 4, day), reason)
    announcements.override_expiry(cast.officer, contract(), date(2024, 4, 16), "Circular")
    assert expiry() == "2024-04-16"


def test_a_removed_holiday_stays_removed(cast):
    announcements.withdraw_figure(
        cast.officer, Holiday.objects.get(date=date(2024, 4, 17)), "Opened after all"
    )
    shipped.load_after_migrating()
    assert Rules().days.is_open(date(2024, 4, 17))


def test_a_price_is_corrected_only_with_a_reason_and_its_last_poll_is_never_in_doubt(cast):
    spot(cast)
    with pytest.raises(InputError, match="Give a reason"):
        spot(cast, "5900")
    with pytest.raises(InputError, match="last poll would be unknown"):
        announcements.announce_figures(
            cast.officer,
            [
                SpotPrice(
                    commodity="CASTOR", date=clock.today(), time=clock.now().time(), price=D(1)
                )
            ],
        )
    with pytest.raises(InputError, match="still to come"):
        spot(cast, day=date(2024, 4, 16))
