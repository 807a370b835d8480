"""The demo's data, made through the services and dated back from today."""

import random
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from itertools import product
from typing import Any

from django.core.exceptions import PermissionDenied

from assaying.models import Sample
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import Organisation
from ncdex_delivery.accounts.services import MAX_TOKEN_DAYS, create_token
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.calendar import pay_in_date
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services import versions
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.months import add_months, first_day, month_of
from warehouses.clearing.models import Payment, Position
from warehouses.clearing.services import draws, expiry, payments, positions, settlements, tenders
from warehouses.demo.cast import Cast
from warehouses.demo.prices import enter_prices, price
from warehouses.models import Truck
from warehouses.services import audits, deposits, encumbrances, sampling


def made_up_bales(seed: int, staple: int = 2940, count: int = 30) -> list[dict[str, str]]:
    """`staple` is in hundredths of a millimetre."""
    chance = random.Random(seed)

    def near(centre: int, spread: int) -> str:
        return str(
            Decimal(
                centre + chance.randint(-spread, spread) + chance.randint(-spread, spread)
            ).scaleb(-2)
        )

    colours = ["21-2", "31-1", "31-2", "31-2", "31-2", "31-3", "41-1"]
    return [
        {
            "staple": near(staple, 45),
            "micronaire": near(410, 22),
            "strength": near(2970, 70),
            "colour_grade": chance.choice(colours),
        }
        for _ in range(count)
    ]


def make_demo() -> list[dict[str, str]]:
    today = clock.today()
    past = add_months(month_of(today), -2)
    with clock.at(first_day(past) - timedelta(1)):
        cast = Cast().assemble()
    enter_prices(cast.officer, first_day(past))
    _finished_expiry(cast, past)
    _expiries_to_run(cast, past)
    _this_month(cast, today)
    _work_waiting(cast, today)
    _in_the_godowns(cast)
    return [
        {
            "username": name,
            "password": cast.passwords[name],
            "role": user.role,
            "token": create_token(user, "Demo", MAX_TOKEN_DAYS, False),
        }
        for name, user in cast.users.items()
    ]


def _hold(cast: Cast, contract: Contract, last_price: Decimal | None = None, **held: int) -> None:
    book = [
        Position(client=cast.clients[code], quantity=Decimal(size), last_price=last_price)
        for code, size in held.items()
    ]
    positions.set_positions(cast.officer, contract, book)


def _cash_positions(cast: Cast, month: str) -> Contract:
    rules = Rules()
    contract = rules.contract("SUNOIL", month)
    eve = rules.days.before(rules.dates(contract).expiry, 1)[0]
    with clock.at(eve):
        _hold(cast, contract, price("SUNOIL", eve) + 4, C1=50, C2=-20, C3=-45, C4=15)
    return contract


def _finished_expiry(cast: Cast, month: str) -> None:
    rules = Rules()
    officer = cast.officer
    contract = rules.contract("CASTOR", month)
    dates = rules.dates(contract)
    with clock.at(first_day(month)):
        sold = [
            cast.grade(cast.deposit(), fotri="2.8", moisture="5.6"),
            cast.grade(cast.deposit(), oil="47.1", fotri="2.4"),
        ]
        _hold(cast, contract, C1=-15, C3=10, C4=5)
    for lot, day in zip(sold, (dates.tender_days[1], dates.expiry), strict=True):
        with clock.at(day):
            cast.tender(lot)
            draws.allocate_day(officer, contract, day)
        with clock.at(pay_in_date(rules.spec(contract), day, rules.days)):
            cast.pay("M2")
            settlements.pay_out_day(officer, contract, day)
    with clock.at(rules.days.after(dates.final_pay_in, 5)[-1]):
        expiry.close_contract(officer, contract)
    cash = _cash_positions(cast, month)
    with clock.at(rules.dates(cash).final_pay_in):
        expiry.close_contract(officer, cash)
    with clock.at(clock.today() - timedelta(10)):
        for member, direction in product(("M1", "M2"), Payment.Direction):
            if payments.payable(Organisation.objects.get(code=member), direction):
                cast.pay(member, direction=direction)
    with clock.at(clock.today() - timedelta(9)):
        good = cast.withdraw(sold[0], assay=True)
        bad = cast.withdraw(sold[1], assay=True)
    with clock.at(clock.today() - timedelta(7)):
        cast.check(good, oil="47.7", fotri="2.85", moisture="5.4")
        cast.load(good, 3000, 40)
        cast.load(good, 1992, 27, last=True, reason="Dried in store")
        cast.check(bad, oil="46.95", fotri="2.9")
        cast.load(bad, 5000, 67)


def _expiries_to_run(cast: Cast, month: str) -> None:
    rules = Rules()
    contract = rules.contract("JUTE", month)
    with clock.at(first_day(month) + timedelta(9)):
        lots = [cast.grade(cast.deposit("JUTE", "C3"), 2) for _ in range(2)]
        _hold(cast, contract, C3=-30, C1=20, C2=10)
    with clock.at(rules.dates(contract).expiry):
        for lot in lots:
            cast.tender(lot)
    _cash_positions(cast, add_months(month, 1))


def _this_month(cast: Cast, today: date) -> None:
    rules = Rules()
    months = {
        commodity: rules.nearest_month(commodity, today)
        for commodity in ("CASTOR", "COTTON", "JUTE")
    }

    def lot(
        commodity: str = "CASTOR",
        client: str = "C1",
        net: Any = None,
        at: str = "",
        lab: int = 1,
        **readings: Any,
    ) -> Any:
        with clock.at(today - timedelta(12 + lab)):
            sample = cast.sample(cast.deposit(commodity, client, net, at, months[commodity]), lab)
        with clock.at(today - timedelta(12)):
            return cast.accept(cast.certify(sample, **readings))

    lot(client="C3", oil="46.2", sand="1.3")
    lot(client="C2", sand="")
    lot(client="C4", net=4920, at="KADI", lab=2, moisture="5.5")
    lot("JUTE", "C4", root="18")
    lot(client="C3", days=20)
    encumbrances.pledge(cast.users["member1"], lot(client="C2"), "Demo Bank", Decimal(200_000))
    delivered = [
        (lot(client="C3", at="KADI", lab=2, fotri="2.8", moisture="5.6"), "C2"),
        (lot("COTTON", bales=made_up_bales(1)), "C4"),
    ]
    with clock.at(rules.days.before(today, 2)[-1]):
        for sold, buyer in delivered:
            cast.deliver(sold, buyer, months[sold.commodity])
    unpriced = cast.tender(lot("COTTON", "C3", lab=2, bales=made_up_bales(2, 2865), trash="3.9"))
    tenders.allocate(cast.officer, unpriced, cast.clients["C1"])
    cast.tender(lot(fotri="2.2"))
    part_paid = tenders.allocate(cast.officer, cast.tender(lot(oil="48.1")), cast.clients["C4"])
    cast.pay("M2", 100_000, against=str(part_paid))
    cast.withdraw(lot(client="C2", lab=2), assay=True)
    cast.withdraw(lot("JUTE", "C3"), 4000)
    for client in ("C1", "C3"):
        lot("JUTE", client, lab=2)
        lot("COTTON", client, 16880, bales=made_up_bales(3))
        lot(client=client, at="KADI", lab=2, oil="48.3", sand="<0.1")
        lot(client=client, fotri="2.8", moisture="5.6")
    _hold(
        cast,
        rules.contract("CASTOR", add_months(months["CASTOR"], 1)),
        C1=-40,
        C2=-20,
        C3=35,
        C4=25,
    )


def _work_waiting(cast: Cast, today: date) -> None:
    for at, client in (("DEESA", "C1"), ("KADI", "C3")):
        cast.deposit(client=client, at=at)
        cast.certify(
            cast.sample(cast.deposit(client=client, at=at), 2), fotri="2.35", moisture="5.2"
        )
    for lab in (1, 2):
        for commodity, client in (
            ("CASTOR", "C1"),
            ("CASTOR", "C3"),
            ("COTTON", "C2"),
            ("JUTE", "C4"),
        ):
            cast.sample(cast.deposit(commodity, client), lab)
    returned = cast.certify(cast.sample(cast.deposit(client="C4")), oil="57.8")
    sampling.return_certificate(
        cast.users["warehouse1"], returned, "Oil of 57.8 % looks like a slip for 47.8."
    )
    for clerk in (cast.users["warehouse1"], cast.users["warehouse2"]):
        waiting = Sample.objects.visible_to(clerk).filter(status=Sample.Status.WAITING)
        sampling.dispatch_samples(clerk, list(waiting), "Demo courier")
    current = versions.previous_version("CASTOR")
    assert current is not None
    start = add_months(month_of(today), 3)
    lines = {
        "version": f"version = {current.version + 1}",
        "source": 'source = "A made-up draft for the demo; not the exchange\'s"',
        "first_contract": f'first_contract = "{start}"',
        "effective_from": f"effective_from = {today}",
    }
    source = "\n".join(
        lines.get(line.partition(" =")[0], line) for line in current.source.splitlines()
    )
    versions.save_draft(
        cast.officer,
        source.replace("max = 3.5", "max = 2.75").replace(
            "allowance_pct = 0", "allowance_pct = 0.2"
        ),
    )


def _in_the_godowns(cast: Cast) -> None:
    """An oversize lot to split, and a finished audit."""
    keeper = cast.users["warehouse1"]
    deesa = cast.warehouses["DEESA"]
    entry = deposits.LotEntry(160, Decimal(160), "C-1")
    oversize = deposits.Arrival(
        deesa,
        cast.clients["C1"],
        "CASTOR",
        gross_kg=Decimal(21_560),
        tare_kg=Decimal(9400),
        lots=[entry],
        vehicle=cast.vehicle(),
        gate_facts={"small_seed": "yes"},
    )
    cast.grade(deposits.record_deposit(keeper, oversize).lots.get(), moisture="5.2")
    stock_audit = audits.open_audit(cast.officer, cast.warehouses["RAJKOT"])
    counts = [audits.Found(line.lot_id, line.book_packages) for line in stock_audit.counts.all()]
    audits.record_counts(cast.officer, stock_audit, counts)
    audits.complete_audit(cast.officer, stock_audit, "Demo Auditors")


def fill_the_yard() -> None:
    """A truck at each castor warehouse, unless the yard was ever used. An older demo has none."""
    if Truck.objects.exists():
        return
    cast = Cast().recall()
    with suppress(InputError, Refused, PermissionDenied):
        cast.weigh_in(12_317)  # refused only where the demo's user has suspended its people
        cast.weigh_in(17_384, "C3", "KADI")
