from datetime import date
from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assaying.rules.claims import claim_difference
from assaying.rules.findings import judge
from assaying.rules.grading import Grader
from assaying.rules.readings import readings_to_json
from assaying.rules.tolerance import check_outbound
from assaying.rules.worsening import worse_in
from ncdex_delivery.contracts.rules.schedule import Rate, Schedule
from ncdex_delivery.contracts.rules.valuation import value_delivery
from tests.examples import BY_MONTH, BY_THE_CANDY, example, grade, readings
from warehouses.proof import prices
from warehouses.proof.figures import differences

COTTON, CHILLI, MAIZE, CHANA = "cotton-2015", "chilli-2008", "maize-2025", "chana-2018"
SANNAM = {"variety": "Guntur Sannam"}


@pytest.mark.parametrize(
    ("texts", "outcome", "discount"),
    [
        ({"staple": "30.5", "trash": "2.5"}, "accepted", "-2.50"),
        ({"staple": "30.5", "trash": "4.5"}, "accepted", "-1.00"),
        ({"staple": "28.2", "moisture": "9.1"}, "discounted", "3.60"),
        ({"staple": "29.6", "trash": "4.5"}, "accepted", "0.00"),
        ({"staple": "29.6", "trash": "4.51"}, "discounted", "0.01"),
        ({"staple": "26.94"}, "rejected", None),
        ({"staple": "26.95"}, "discounted", "7.00"),
        ({"staple": "27.95"}, "discounted", "3.00"),
        ({"staple": "28.45"}, "accepted", "0.00"),
        ({"staple": "30.04"}, "accepted", "-1.00"),
        ({"staple": "30.05"}, "accepted", "-2.00"),
        ({"micronaire": "4.9"}, "discounted", "0.30"),
        ({"micronaire": "3.49"}, "rejected", None),
        ({"colour_grade": "41-3"}, "discounted", "5.00"),
        ({"colour_grade": "41-4"}, "rejected", None),
        ({"trash": "3.49"}, "accepted", "-0.01"),
        ({"trash": "2"}, "accepted", "-0.75"),
        ({"trash": "0"}, "accepted", "-0.75"),
        ({"trash": "<2"}, "accepted", "-0.75"),
        ({"trash": "ND"}, "accepted", "-0.75"),
        ({"trash": "<3"}, "incomplete", None),
        ({"trash": "<3.5"}, "incomplete", None),
        ({"trash": ">5"}, "rejected", None),
        ({"staple": ">30.1"}, "accepted", "-2.00"),
        ({"staple": ">29"}, "incomplete", None),
    ],
)
def test_premiums_and_discounts_net(texts, outcome, discount):
    result = grade(COTTON, **texts).as_json()
    assert (result["outcome"], result["discount_pct"]) == (outcome, discount)


def test_each_band_shows_its_working():
    effects = {f.parameter: f.effect for f in grade(COTTON, staple="28.2", trash="1").findings}
    assert effects["staple"] == "Price less 3.00 % (28.0 to 28.4)"
    assert effects["trash"] == "Price plus 0.75 % (2.5 from par × 0.5, capped at 0.75)"


def test_a_discount_can_be_capped_too():
    capped = ("discount_pct = 1, per_point = true", "discount_pct = 1, per_point = true, cap = 1")
    assert grade(COTTON, capped, trash="5").discount_pct == 1


def test_a_premium_stands_beside_a_scheduled_discount():
    spec = example(
        COTTON,
        ("    { from = 27.0, to = 27.9, discount_pct = 7 },\n", ""),
        ("    { from = 28.0, to = 28.4, discount_pct = 3 },\n", ""),
        ("min = 27.0", 'min = 27.0\ndiscount = { kind = "schedule" }'),
    )
    given = readings(COTTON, spec, staple="28", trash="2")
    unknown = Grader(spec, "2024-04", date.min).grade(given)
    rates = Schedule(spec, [Rate("staple", "27", "28.4", D("0.5"))])
    known = Grader(spec, "2024-04", date.min, rates).grade(given)
    assert (unknown.outcome, unknown.discount_pct) == ("discounted", None)
    assert (known.outcome, known.discount_pct) == ("accepted", D("-0.25"))


def test_a_discount_in_rupees_for_a_weight_that_is_not_the_quotation_unit():
    graded = grade(COTTON, BY_THE_CANDY, staple="28.2")
    assert (graded.outcome, graded.discount_pct) == ("discounted", 0)
    value = value_delivery(graded.spec, D(17000), D(16000), D(0), D(0), graded.rupee_adjustments)
    # 17,000 kg is 47.8038... candies.
    assert (value["quality_staple"], value["taxable"]) == (D("-16731.34"), D("1583268.66"))
    assert value.lines[2].working == "17,000.000 kg ÷ 355.62 kg × −₹350.00"


def test_a_discount_of_either_kind_leaves_a_lot_discounted_whatever_the_other_pays():
    assert grade(CHILLI, **SANNAM).outcome == "accepted"
    mixed = grade(CHILLI, **SANNAM, damaged="6.5")
    assert mixed.outcome == grade(COTTON, BY_THE_CANDY, staple="28", trash="2").outcome
    assert (mixed.outcome, mixed.price_terms) == (
        "discounted",
        ["Discount of 0.50 %", "Premium of ₹150.00 for each 100 kg"],
    )
    assert grade(CHILLI, **SANNAM, short="6").rupee_adjustments == ()
    assert grade(CHILLI, variety="other").failed == ["variety"]


@pytest.mark.parametrize(
    ("texts", "outcome", "total", "missing"),
    [
        ({}, "accepted", "8.00", []),
        ({"broken": "3.01"}, "rejected", "8.01", []),
        ({"broken": "3.004", "damaged": "2.004"}, "accepted", "8.00", []),
        ({"broken": "ND"}, "accepted", "5.00", []),
        ({"broken": "<3"}, "accepted", "<=8", []),
        ({"broken": "<4"}, "incomplete", "<=9", ["defective"]),
        ({"broken": "<1", "damaged": "6"}, "rejected", ">=9", []),
        ({"broken": ">1"}, "incomplete", ">=6", ["defective"]),
        ({"broken": ""}, "incomplete", None, ["broken"]),
        ({"broken": "", "damaged": "6"}, "rejected", ">=9", ["broken"]),
        ({"defective": "1", "broken": "4"}, "rejected", "9.00", []),
    ],
)
def test_a_sum_is_computed_from_its_readings_as_printed(texts, outcome, total, missing):
    result = grade(MAIZE, **texts).as_json()
    assert (result["outcome"], result["readings"].get("defective"), result["missing"]) == (
        outcome,
        total,
        missing,
    )


def test_one_sum_by_two_ways_shows_each_its_own_working():
    grader = Grader(example(MAIZE), "2024-04", date.min)
    lots = [readings(MAIZE), readings(MAIZE, broken="2", damaged="3")]
    assert [grader.grade(lot).checks[-1].effect for lot in lots] == [
        "3.00 + 2.00 + 2.00 + 1.00: At par",
        "2.00 + 3.00 + 2.00 + 1.00: At par",
    ]


def test_a_stored_part_above_its_whole_cannot_be_graded():
    graded = grade(CHANA, foreign_matter="0.2")
    assert (graded.outcome, graded.missing) == ("incomplete", ["mineral"])
    assert grade(CHANA, foreign_matter="0.25").outcome == "accepted"


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("199.99", "accepted"),
        ("199.995", "rejected"),
        ("200", "rejected"),
        ("<200", "accepted"),
        ("<=200", "incomplete"),
        (">=200", "rejected"),
    ],
)
def test_a_strict_upper_limit(text, outcome):
    strict = ('unit = "%"\npossible = [0, 100]\nmax = 4', "possible = [0, 999]\nbelow = 200")
    assert grade(CHANA, strict, immature=text).outcome == outcome


def test_a_limit_changes_with_the_contract_month():
    months = ["2024-04", "2024-05", "2024-10", "2024-11"]
    graded = [grade(CHANA, BY_MONTH, month=month, moisture="11.3") for month in months]
    assert [each.outcome for each in graded] == ["rejected", "accepted", "accepted", "rejected"]
    assert graded[0].checks[7].limit == "max 11 (November to April)"


@pytest.mark.parametrize("text", ["30", "<30"])
def test_a_limit_that_changes_is_never_judged_without_its_month(text):
    spec = example(CHANA, BY_MONTH)
    with pytest.raises(ValueError, match="change by month"):
        judge(spec, spec.by_name["moisture"], readings(CHANA, moisture=text)["moisture"], None)


@pytest.mark.parametrize(
    ("before", "after", "outcome"),
    [
        ({"moisture": "10"}, {"moisture": "13"}, "good_delivery"),
        ({}, {"moisture": "13.01"}, "outside_tolerance"),
        ({}, {"moisture": "<13"}, "good_delivery"),
        ({}, {"moisture": ""}, "incomplete"),
        ({}, {"short": "5.01"}, "outside_tolerance"),
        ({"damaged": "4"}, {"damaged": "6.5"}, "good_delivery"),
        ({"damaged": "4"}, {"damaged": "6.51"}, "outside_tolerance"),
        ({"damaged": "6.9"}, {"damaged": "7.4"}, "good_delivery"),
        ({"damaged": "7.4"}, {"damaged": "7.5"}, "good_delivery"),
        ({"damaged": "7.4"}, {"damaged": "7.51"}, "outside_tolerance"),
        ({}, SANNAM, "good_delivery"),
        (SANNAM, {"variety": ""}, "good_delivery"),
        (SANNAM, {"variety": "LCA 334"}, "outside_tolerance"),
    ],
)
def test_outbound_tolerances_on_the_limit(before, after, outcome):
    result = check_outbound(example(CHILLI), readings(CHILLI, **before), readings(CHILLI, **after))
    assert (result.outcome, result.claim) == (outcome, outcome == "outside_tolerance")


@given(before=st.decimals(5, 8, places=1), after=st.decimals(5, 8, places=2))
def test_the_second_working_of_an_outbound_limit_agrees_with_the_first(before, after):
    spec = example(CHILLI)
    old, new = (readings(CHILLI, damaged=str(v), broken=str(v)) for v in (before, after))
    snapshot = {
        "contract_month": "2024-04",
        "before": {"readings": readings_to_json(old)},
        "after": {"readings": readings_to_json(new)},
        "result": check_outbound(spec, old, new).as_json(),
    }
    figures = list(prices.outbound(spec, snapshot))
    assert len(figures) == 4 and differences(figures) == []


def test_a_reading_may_have_a_tolerance_of_each_kind_and_only_movement_counts_to_the_total():
    moving = '[\n    { parameter = "moisture", points = 1, harm = "higher" },'
    spec = example(CHILLI, ("tolerances = [", f"total = 1\ntolerances = {moving}"))

    def exceeded(before, after):
        old, new = readings(CHILLI, moisture=before), readings(CHILLI, moisture=after, broken="7")
        return check_outbound(spec, old, new).exceeded

    assert exceeded("12", "13") == []
    assert exceeded("12.5", "13.1") == ["moisture"]
    assert exceeded("10", "11.1") == ["moisture", "total"]


def claimed(name, spec, before, after, price):
    old, new = readings(name, spec, **before), readings(name, spec, **after)
    return claim_difference(spec, check_outbound(spec, old, new), old, new, None, D(5000), price)


def test_a_claim_takes_in_a_lost_premium_of_either_kind():
    spec, worse = example(CHILLI), {"damaged": "6.8"}
    assert claimed(CHILLI, spec, SANNAM, {}, None)[0] == 7500
    amount, working = claimed(CHILLI, spec, SANNAM, worse, D(5000))
    assert amount == 9500 and "₹2,50,000.00 × 0.80 % + ₹7,500.00 = ₹9,500.00" in working
    assert claimed(CHILLI, spec, SANNAM, worse, None)[0] is None
    kept = example(COTTON, ("[custody]", '[outbound]\nmust_keep_price = ["staple"]\n[custody]'))
    assert claimed(COTTON, kept, {"staple": "31"}, {}, D(17000))[0] == 10000


def test_a_smaller_premium_or_a_broken_sum_is_a_worse_result():
    def worse(name, before, after):
        return worse_in(example(name), None, readings(name, **before), readings(name, **after))

    assert worse(COTTON, {"staple": "31"}, {"staple": "30"}) == ["staple"]
    assert worse(COTTON, {"staple": "31"}, {"staple": "30", "trash": "2"}) == ["staple"]
    assert worse(COTTON, {"trash": "2"}, {"staple": "31"}) == []
    assert worse(CHILLI, SANNAM, {}) == ["variety"]
    assert worse(CHILLI, {}, SANNAM) == []
    assert worse(MAIZE, {}, {"broken": "4"}) == ["defective"]


@given(
    staple=st.decimals(26, 32, places=2),
    trash=st.decimals(0, "5.5", places=3),
    moisture=st.decimals(8, 10, places=2),
    colour_grade=st.sampled_from(["31-3", "31-4", "41-4"]),
)
def test_the_second_working_agrees_with_the_first(staple, trash, moisture, colour_grade):
    texts = {"staple": str(staple), "trash": str(trash), "moisture": str(moisture)}
    graded = grade(COTTON, BY_THE_CANDY, colour_grade=colour_grade, **texts)
    stored = readings_to_json(graded.given)
    assert differences(prices.graded(graded.spec, stored, "2024-04", graded.as_json())) == []
