import hashlib
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ncdex_delivery.contracts.rules.allocation import draw_buyers
from ncdex_delivery.contracts.rules.calendar import TradingDays, contract_dates, pay_in_date
from ncdex_delivery.contracts.rules.fsp import final_settlement_price
from ncdex_delivery.contracts.rules.penalties import apportion, count_in_window, seller_default
from ncdex_delivery.contracts.rules.rulebook import Rulebook, shipped_sources
from ncdex_delivery.contracts.rules.schedule import Rate, Schedule
from ncdex_delivery.contracts.rules.specification import parse_specification
from ncdex_delivery.contracts.rules.terms import check_order, check_position, least_margins
from ncdex_delivery.contracts.rules.valuation import value_delivery
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.figures import rupees
from tests.processes import ROOT
from tests.support import EXPIRY, D, shipped

CASTOR, DAYS = shipped(), TradingDays()
SPOTS = [D(p) for p in (6050, 6100, 5990, 6150, 6020)]


@pytest.mark.parametrize(
    ("month", "on", "version"),
    [
        ("2024-03", date(2024, 3, 1), 1),
        ("2024-04", date(2023, 12, 17), 1),
        ("2024-04", date(2023, 12, 18), 2),
        ("2031-01", date(2030, 1, 1), 2),
    ],
)
def test_version_goes_by_month_and_date(month, on, version):
    assert shipped("CASTOR", month, on).version == version


def test_the_worked_value():
    value = value_delivery(CASTOR, D("4970.000"), D("5812.35"), D("0.80"), D(-20))
    assert [rupees(line.value) for line in value.lines] == [
        "₹2,88,873.80",
        "−₹2,310.99",
        "−₹994.00",
        "₹2,85,568.81",
        "₹14,278.44",
        "₹2,99,847.25",
    ]


def test_units_are_not_rounded_and_jute_bears_no_gst():
    assert value_delivery(shipped("COTTON"), D(16999), D(26500), D(0), D(0))["base"] == D(
        "2649844.12"
    )
    assert value_delivery(shipped("JUTE"), D(10000), D(6000), D(0), D(0))["total"] == D(600000)


@pytest.mark.parametrize(
    ("polled", "scenario", "used"),
    [
        ("123", 1, "12"),
        ("12", 1, "12"),
        ("13", 2, "13"),
        ("23", 3, "23"),
        ("3", 4, "3"),
        ("1", 5, "1"),
        ("2", 6, "2"),
        ("", 7, ""),
    ],
)
def test_the_seven_fsp_scenarios(polled, scenario, used):
    days = dict(zip("01234", (date(2024, 4, n) for n in (19, 18, 16, 15, 12)), strict=True))
    polls = {days[n]: D(6000 + 30 * int(n)) for n in "04" + polled} | {date(2024, 4, 17): D(1)}
    fsp = final_settlement_price(CASTOR, EXPIRY, polls, DAYS)
    assert (fsp.scenario, list(fsp.spots)) == (scenario, [days[n] for n in "0" + used])
    assert fsp.price == 6000 + D(30) * sum(map(int, used)) / (len(used) + 1)


def test_fsp_ties_round_up_to_the_step_and_need_the_expiry_day():
    polls = {EXPIRY: D("100.00"), date(2024, 4, 18): D("100.05")}
    assert final_settlement_price(CASTOR, EXPIRY, polls, DAYS).price == D("100.05")
    assert final_settlement_price(shipped("JUTE"), EXPIRY, polls, DAYS).price == D("100.03")
    with pytest.raises(Refused, match="officer must enter"):
        final_settlement_price(CASTOR, date(2024, 4, 22), polls, DAYS)


@pytest.mark.parametrize(
    ("commodity", "month", "opens", "expiry", "tender_days", "pay_in"),
    [
        ("CASTOR", "2024-05", "2024-01-01", "2024-05-17", 5, "2024-05-21"),
        ("CASTOR", "2026-10", "2026-06-01", "2026-10-19", 5, "2026-10-21"),
        ("COTTON", "2019-06", "2019-02-01", "2019-06-28", 5, "2019-07-01"),
        ("COTTON", "2024-06", None, "2024-06-28", 5, "2024-07-01"),
        ("JUTE", "2024-03", "2024-01-01", "2024-03-28", 4, "2024-04-01"),
        ("SUNOIL", "2024-01", "2023-11-12", "2024-01-31", 0, "2024-02-01"),
    ],
)
def test_contract_dates(commodity, month, opens, expiry, tender_days, pay_in):
    dates = contract_dates(shipped(commodity, month), month, DAYS).as_json()
    assert (dates["opens"], dates["expiry"], len(dates["tender_days"]), dates["final_pay_in"]) == (
        opens,
        expiry,
        tender_days,
        pay_in,
    )


def test_pay_in_can_count_working_days_instead():
    counting = CASTOR.model_copy(
        update={"calendar": CASTOR.calendar.model_copy(update={"pay_in_counts": "trading_days"})}
    )
    assert [pay_in_date(spec, EXPIRY, DAYS).day for spec in (CASTOR, counting)] == [22, 23]


def test_the_worked_penalty():
    penalty = seller_default(CASTOR, D(5000), D(6000), SPOTS)
    assert (penalty.total, penalty.fund, penalty.corporation, penalty.counterparty) == (
        17000,
        5250,
        750,
        11000,
    )


def test_a_third_default_costs_more_and_a_falling_market_costs_no_replacement():
    assert [seller_default(CASTOR, D(5000), D(6000), SPOTS, n).fund for n in (2, 3)] == [
        5250,
        14250,
    ]
    assert seller_default(CASTOR, D(5000), D(7000), SPOTS).total == 14000
    earlier = [date(2023, 10, 22), date(2023, 10, 23), date(2024, 5, 1)]
    assert count_in_window(CASTOR, date(2024, 4, 22), earlier) == 2


@given(st.integers(0, 10**9), st.lists(st.integers(1, 10**6), min_size=1, max_size=9))
def test_shares_add_up_to_the_paisa(paise, weights):
    shares = apportion(D(paise) / 100, weights)
    assert sum(shares) * 100 == paise
    assert all(
        abs(share * 100 - D(paise) * w / sum(weights)) < 1
        for share, w in zip(shares, weights, strict=True)
    )


def test_a_draw_follows_its_published_method_and_favours_nobody():
    first = int(hashlib.sha256(b"seed:0").hexdigest(), 16) % 3
    assert draw_buyers("seed", [[7, 1], [8, 1], [9, 1]], 1) == [7 + first]
    assert sorted(draw_buyers("any", [[1, 2], [2, 1]], 5)) == [1, 1, 2]
    assert 700 < sum(draw_buyers(str(n), [[1, 3], [2, 1]], 1) == [1] for n in range(1000)) < 800


@pytest.mark.parametrize(
    ("quantity", "price", "enhanced", "failed"),
    [
        (500, 6240, False, []),
        (7, 6000, False, ["unit"]),
        (505, 6000, False, ["size"]),
        (5, "6000.5", False, ["tick"]),
        (5, 6241, False, ["price_band"]),
        (5, 5640, True, []),
    ],
)
def test_order_checks(quantity, price, enhanced, failed):
    assert [
        c.name
        for c in check_order(CASTOR, D(quantity), D(price), D(6000), enhanced)
        if not c.passed
    ] == failed


def test_position_limits():
    def passed(*arguments):
        return [
            check.passed for check in check_position(CASTOR, arguments[0], *map(D, arguments[1:]))
        ]

    assert passed("client", -18500, 4630) == [True, False]
    assert passed("member", 185005, 46250) == [False, True]
    assert passed("member", 300000, 75000, 2000000) == [True, True]


def test_least_margins():
    def margins(commodity, *figures):
        return {
            step.name: step.value for step in least_margins(shipped(commodity), *map(D, figures))
        }

    assert margins("CASTOR", 5, 6000, 7) == {"value": 300000, "initial": 30000}
    assert margins("COTTON", -25, 20000, 5, 23) == {
        "value": 500000,
        "initial": D("35355.34"),  # 5 % × √2
        "extreme_loss": 5000,
        "delivery": 130000,
    }


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("min = 47", "min = 'much'", "parameters.oil.min: Input should be a valid decimal"),
        (
            "par_max = 2",
            "par_max = 4",
            "parameters.fotri.par_max: par_max (4) is more than max (3.5)",
        ),
        ("lot_kg", "lot_kilos", "quantity.lot_kilos: there is no such setting"),
        ('parameter = "moisture"', 'parameter = "damp"', "weight.parameter: it names 'damp'"),
        ('"total oil"', '"husk"', "would mean both oil and fotri"),
        ("[calendar]", "[calendar", "not valid TOML"),
        ("min = 47", "min = nan", "parameters.oil.min"),
    ],
)
def test_a_faulty_specification_names_the_setting(old, new, said):
    with pytest.raises(InputError) as error:
        parse_specification(shipped_sources()[1].replace(old, new), "draft.toml")
    assert said in str(error.value)


def test_a_schedule_must_cover_each_band_once():
    cotton = shipped("COTTON")
    with pytest.raises(InputError, match=r"no rate covers staple from 28\.50 to 28\.99"):
        Schedule(cotton, [Rate("staple", "28", "28.49", D(1))])
    with pytest.raises(InputError, match=r"row 3, column from: 28\.4 to 28\.99 overlaps"):
        Schedule(
            cotton,
            [Rate("staple", "28", "28.49", D(1)), Rate("staple", "28.4", "28.99", D(1), row=3)],
        )


def test_the_manual_lists_every_assumption():
    manual = " ".join((ROOT / "docs/rules.md").read_text().split())
    assert [
        text
        for spec in Rulebook.shipped().versions
        for text in spec.assumptions()
        if text not in manual
    ] == []
