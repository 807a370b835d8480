import pytest
from hypothesis import given
from hypothesis import strategies as st

from assaying.labfiles import parse_reading
from assaying.rules.grading import Grader
from assaying.rules.readings import Bale, Reading, combine_bales
from assaying.rules.tolerance import check_outbound
from ncdex_delivery.contracts.files import read_schedule
from ncdex_delivery.contracts.rules.rulebook import shipped_sources
from ncdex_delivery.contracts.rules.specification import parse_specification
from tests.support import CASES, TENDER_DAY, D, shipped
from warehouses.demo.cast import PAR

CASTOR, COTTON = shipped(), shipped("COTTON")
SCHEDULE, _ = read_schedule((CASES / "cotton-schedule.csv").read_bytes(), "schedule", COTTON)


def readings(spec=CASTOR, **texts):
    parsed = {
        name: parse_reading(spec.by_name[name], text)
        for name, text in (PAR[spec.commodity] | texts).items()
    }
    return {name: reading for name, reading in parsed.items() if reading}


def grade(spec=CASTOR, net=None, facts=None, **texts):
    schedule = SCHEDULE if spec.commodity == "COTTON" else None
    return Grader(spec, "2024-06", TENDER_DAY, schedule).grade(
        readings(spec, **texts), net and D(net), facts
    )


def castor_with(old, new):
    source = next(s for s in shipped_sources() if "CASTOR" in s and "version = 2" in s)
    assert old in source
    return parse_specification(source.replace(old, new))


@pytest.mark.parametrize(
    ("name", "text", "outcome"),
    [
        ("sand", "<0.1", "accepted"),
        ("sand", "ND", "accepted"),
        ("sand", "<1", "accepted"),
        ("sand", "0", "accepted"),
        ("sand", "<2", "incomplete"),
        ("sand", ">1.5", "rejected"),
        ("sand", ">1", "rejected"),
        ("sand", ">0.5", "incomplete"),
        *(("sand", blank, "incomplete") for blank in ("", "-", "NA", "NaN")),
        ("fotri", "<2", "accepted"),
        ("fotri", "<3", "incomplete"),
        ("moisture", "<5", "accepted"),
        ("moisture", "<5.5", "incomplete"),
        ("oil", ">47", "accepted"),
        ("oil", ">46", "incomplete"),
        ("oil", "<47", "rejected"),
        ("oil", "ND", "incomplete"),
    ],
)
def test_bounds_and_blanks(name, text, outcome):
    result = grade(net=5000, **{name: text})
    assert (result.outcome, result.missing) == (outcome, [name] * (outcome == "incomplete"))


@pytest.mark.parametrize(
    ("old", "new", "discount", "credited"),
    [
        ("slab = 0", "slab = 0.5", "1.00", "4970.000"),
        ("allowance_pct = 0", "allowance_pct = 0.2", "0.80", "4960.060"),
        (
            'allowance_pct = 0\nformula = "compound"',
            'allowance_pct = 0.2\nformula = "additive"',
            "0.80",
            "4960.000",
        ),
        ("par_max = 2", "par_max = 0", "2.80", "4970.000"),
    ],
)
def test_assumed_rules_are_settings(old, new, discount, credited):
    result = grade(castor_with(old, new), 5000, fotri="2.8", moisture="5.6")
    assert (result.discount_pct, result.credited_kg) == (D(discount), D(credited))
    steps = result.weight_steps()
    assert sum(step.value for step in steps[:-1]) == steps[-1].value


def test_quantity_can_be_tested_on_net_weight():
    assert (
        grade(
            castor_with('tested_on = "credited"', 'tested_on = "net"'), 4920, moisture="5.5"
        ).outcome
        == "accepted"
    )


def test_a_short_lot_fails_even_with_its_moisture_unknown():
    assert grade(net=3000, moisture="").failed == ["quantity"]
    assert grade(net=5200, moisture="").outcome == "incomplete"


def test_gate_facts_are_judged_when_given():
    assert grade(
        COTTON, facts={"bales": "99", "crop_season": "2022-23", "covered": "yes"}
    ).failed == ["bales", "crop_season"]
    assert grade(COTTON, facts={"crop_season": "2023-24"}).outcome == "accepted"


def test_bales_give_the_mean_of_unrounded_values_and_the_worst_tied_colour():
    rows = [("28.994", "31-1"), ("28.994", "41-1"), ("28.997", "32-1"), ("28.995", "22-1")]
    bales = [
        Bale(str(n), {"staple": Reading(D(staple)), "colour_grade": Reading(code)})
        for n, (staple, code) in enumerate(rows)
    ]
    combined, warnings = combine_bales(COTTON, bales)
    assert (combined["staple"].value, combined["colour_grade"].value) == (D("28.995"), "32-1")
    assert "2 of 4 bales" in warnings[0]


def rank(result):
    """Lower is better."""
    return result.outcome == "rejected", result.discount_pct or 0, -(result.credited_kg or 0)


def hundredths(low, high):
    return st.integers(low, high).map(lambda n: D(n).scaleb(-2))


WORSENINGS = [
    (CASTOR, "oil", 4500, 5000, -1),
    (CASTOR, "fotri", 0, 400, 1),
    (CASTOR, "sand", 0, 150, 1),
    (CASTOR, "moisture", 300, 700, 1),
    (COTTON, "staple", 2750, 3000, -1),
    (COTTON, "micronaire", 420, 500, 1),
    (COTTON, "micronaire", 340, 420, -1),
    (COTTON, "trash", 200, 550, 1),
    (COTTON, "moisture", 800, 1050, 1),
]


@pytest.mark.parametrize(("spec", "name", "low", "high", "way"), WORSENINGS)
@given(data=st.data())
def test_a_worse_reading_never_improves_a_grade(spec, name, low, high, way, data):
    start, step = data.draw(hundredths(low, high)), data.draw(hundredths(0, 100))
    better, worse = (
        rank(grade(spec, spec.quantity.lot_kg, **{name: str(v)}))
        for v in (start, start + way * step)
    )
    assert worse[0] >= better[0]
    assert worse[0] or (worse[1] >= better[1] and worse[2] >= better[2])


@given(st.lists(st.tuples(hundredths(100, 400), hundredths(400, 650)), min_size=2, max_size=8))
def test_a_grader_remembers_nothing_that_changes_a_result(lots):
    shared = Grader(CASTOR, "2024-06", TENDER_DAY)
    for fotri, moisture in lots:
        texts = {"fotri": str(fotri), "moisture": str(moisture)}
        assert (
            shared.grade(readings(**texts), D(5000)).as_json() == grade(net=5000, **texts).as_json()
        )


def test_outbound_with_a_missing_reading_or_a_bound_is_incomplete():
    for text in ("", "<2"):
        result = check_outbound(CASTOR, readings(), readings(fotri=text))
        assert (result.outcome, result.missing) == ("incomplete", ["fotri"])


def test_a_bound_cannot_hide_a_certain_breach():
    result = check_outbound(CASTOR, readings(fotri="<2"), readings(fotri="3.4"))
    assert (result.exceeded, result.claim) == (["fotri", "total"], True)
    assert (
        check_outbound(CASTOR, readings(fotri="<2"), readings(fotri="2.2")).outcome == "incomplete"
    )


def test_a_tolerance_of_zero_is_a_tolerance():
    spec = castor_with('"oil", points = 0.25', '"oil", points = 0')
    assert check_outbound(spec, readings(), readings(oil="47.79")).exceeded == ["oil"]


def test_cotton_must_still_be_deliverable_on_the_way_out():
    assert (
        check_outbound(COTTON, readings(COTTON), readings(COTTON, staple="28.1")).outcome
        == "good_delivery"
    )
    result = check_outbound(COTTON, readings(COTTON), readings(COTTON, staple="27.9"))
    assert (result.exceeded, result.claim) == (["staple"], True)
