"""Recording what arrives at the gate."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.http import Http404

from assaying.labfiles import parse_gate_fact
from assaying.models import Sample
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import WAREHOUSE, Client, User
from ncdex_delivery.accounts.services import require_active
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.db.locks import lock
from ncdex_delivery.digests import digest
from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.figures import ZERO, kilograms, to_kg
from warehouses.models import Deposit, Lot, Warehouse
from warehouses.services.lots import Kind, changing, post

MOST_LOTS = 40


@dataclass
class LotEntry:
    """One lot of a truck may leave `weighed_kg` out, and takes what is left of the load."""

    packages: int
    packaging_kg: Decimal
    stack: str
    weighed_kg: Decimal | None = None
    marks: str = ""
    gate_facts: Mapping[str, str] = field(default_factory=dict)  # where it differs from the truck


@dataclass
class Arrival:
    warehouse: Warehouse
    client: Client
    commodity: str
    gross_kg: Decimal
    tare_kg: Decimal
    lots: Sequence[LotEntry]
    vehicle: str = ""
    gate_facts: Mapping[str, str] = field(default_factory=dict)
    contract: str = ""
    slip: str = ""
    arrived_on: date | None = None
    market_price: Decimal | None = None
    remarks: str = ""
    opening_stock: bool = False


def vehicle_number(text: str) -> str:
    """GJ 08-ab 1234 is GJ08AB1234, so that a search finds it however it was typed."""
    return re.sub(r"[\s.-]+", "", text).upper()


def slip_number(text: str) -> str:
    return " ".join(text.upper().split())


def plan_deposit(user: User, arrival: Arrival, rules: Rules) -> tuple[Deposit, list[Lot]]:
    """The unsaved rows that an arrival would make, or why it cannot be taken."""
    user.require(WAREHOUSE)
    warehouse, today = arrival.warehouse, clock.today()
    if warehouse.operator_id != user.organisation_id:
        raise Http404("No such warehouse.")
    day = arrival.arrived_on or today
    if not date(2000, 1, 1) <= day <= today:
        raise InputError(f"{day} is not a possible date of arrival.", "arrived_on")
    # Opening stock enters the rules today, however long it has lain in store.
    ruled_on = today if arrival.opening_stock else day
    contract = rules.peek(
        arrival.commodity, arrival.contract or rules.nearest_month(arrival.commodity, ruled_on)
    )
    version = rules.version(contract, ruled_on)
    spec = version.spec
    _require_takeable(spec, warehouse, ruled_on)
    if ruled_on > (expiry := rules.dates(contract, spec).expiry):
        raise InputError(f"{contract} expired on {expiry}.", "contract")
    require_active(arrival.client, "client")

    spot = rules.recent_spot(spec.commodity, day)
    deposit = Deposit(
        warehouse=warehouse,
        client=arrival.client,
        contract=contract,
        date=day,
        opening_stock=arrival.opening_stock,
        vehicle=vehicle_number(arrival.vehicle),
        slip=slip_number(arrival.slip),
        gross_kg=arrival.gross_kg,
        tare_kg=arrival.tare_kg,
        market_price=spot[1] if spot and arrival.market_price is None else arrival.market_price,
        remarks=arrival.remarks,
        recorded_by=user,
    )
    problems = field_problems(deposit)
    if not (deposit.vehicle or arrival.opening_stock):
        problems.append(Problem("Give the vehicle's number.", "vehicle"))
    if not problems and arrival.gross_kg <= arrival.tare_kg:
        problems.append(Problem("The tare must be less than the gross weight.", "tare_kg"))
    if problems:
        raise InputError(problems)

    lots = []
    for number, (entry, weighed) in enumerate(zip(arrival.lots, _shares(arrival), strict=True), 1):
        facts: dict[str, str] = {}
        problems += _read_gate_facts(spec, {**arrival.gate_facts, **entry.gate_facts}, facts)
        lot = Lot(
            warehouse=warehouse,
            operator_id=warehouse.operator_id,
            holder=arrival.client,
            member_id=arrival.client.member_id,
            commodity=spec.commodity,
            specification=version,
            stack=entry.stack,
            marks=entry.marks,
            gate_facts=facts,
            packages=entry.packages,
            gate_kg=weighed,
            weighed_kg=weighed,
            packaging_kg=entry.packaging_kg,
        )
        problems += (
            Problem(f"Lot {number}, {p.column.replace('_', ' ')}: {p.message}", "lots")
            for p in weighing_problems(lot)
        )
        lots.append(lot)
    if problems:
        raise InputError(dict.fromkeys(problems))
    return deposit, lots


def _require_takeable(spec: Specification, warehouse: Warehouse, day: date) -> None:
    if not spec.deliverable:
        raise Refused(f"{spec.name} is settled in cash, so it cannot be deposited.", "cash_settled")
    require_centre(spec, warehouse)
    if warehouse.registration_valid_until < day:
        raise Refused(
            f"The registration of {warehouse} lapsed after {warehouse.registration_valid_until}.",
            "unregistered",
        )


def require_centre(spec: Specification, warehouse: Warehouse) -> None:
    if warehouse.centre not in spec.centres.names:
        centres = ", ".join(spec.centres.names)
        raise Refused(
            f"{warehouse} is in {warehouse.centre}; {spec.name} is delivered at {centres}.",
            "wrong_centre",
        )


def weighing_problems(lot: Lot) -> list[Problem]:
    """Checks a lot's weights as given, then writes them to the gram."""
    if problems := field_problems(lot, "gate_kg"):
        return problems
    lot.gate_kg, lot.weighed_kg = to_kg(lot.gate_kg), to_kg(lot.weighed_kg)
    lot.packaging_kg = to_kg(lot.packaging_kg)
    return [] if lot.net_kg > 0 else [Problem("It leaves no net weight.", "packaging_kg")]


def _shares(arrival: Arrival) -> list[Decimal]:
    if not 1 <= len(arrival.lots) <= MOST_LOTS:
        raise InputError(f"A deposit has from 1 to {MOST_LOTS} lots.", "lots")
    given = [entry.weighed_kg for entry in arrival.lots]
    load, weighed = arrival.gross_kg - arrival.tare_kg, sum(filter(None, given), ZERO)
    if given.count(None) > 1:
        raise InputError("Give each lot's weight; only one may be left to take the rest.", "lots")
    if weighed >= load if None in given else weighed != load:
        raise InputError(
            f"The lots' weights come to {kilograms(weighed)}, but the truck's load (gross less "
            f"tare) is {kilograms(load)}.",
            "lots",
        )
    return [load - weighed if weight is None else weight for weight in given]


def _read_gate_facts(
    spec: Specification, given: Mapping[str, str], facts: dict[str, str]
) -> Iterator[Problem]:
    asked = {fact.name: fact for fact in spec.gate_facts if fact.kind != "count"}
    for name in given.keys() - asked.keys():
        yield Problem(f"'{name}' is not one of {', '.join(asked)}.", "gate_facts")
    for name, fact in asked.items():
        try:
            answer = parse_gate_fact(fact, given.get(name) or "")
        except InputError as error:
            yield from error.problems
            continue
        if answer is None:
            yield Problem(f"Answer the gate check '{fact.label}'.", name)
        else:
            facts[name] = answer


def recorded_under_slip(deposit: Deposit) -> Deposit | None:
    """A slip is used once, unless its deposit was reversed."""
    if not deposit.slip:
        return None
    same = Deposit.objects.filter(
        warehouse=deposit.warehouse,
        slip=deposit.slip,
        opening_stock=deposit.opening_stock,
        lots__reversed=False,
    )
    found: Deposit | None = same.first()
    return found


def deposit_digest(deposit: Deposit) -> str:
    names = ("warehouse_id", "client_id", "contract_id", "date", "vehicle", "slip", "remarks")
    figures = (deposit.gross_kg, deposit.tare_kg, deposit.market_price or ZERO)
    return digest([*(getattr(deposit, name) for name in names), *map(to_kg, figures)])


@transaction.atomic
def record_deposit(user: User, arrival: Arrival, rules: Rules | None = None) -> Deposit:
    rules = rules or Rules()
    deposit, lots = plan_deposit(user, arrival, rules)
    lock("warehouse", arrival.warehouse.pk)
    if earlier := recorded_under_slip(deposit):
        raise Refused(f"Slip {deposit.slip} is already recorded as deposit {earlier}.", "conflict")
    if deposit.contract.pk is None:
        deposit.contract = rules.contract(deposit.contract.commodity, deposit.contract.month)
    deposit.save()
    deposit.refresh_from_db(fields=["gross_kg", "tare_kg", "market_price"])
    for lot in lots:
        lot.deposit, lot.contract, lot.sample_wanted = (
            deposit,
            deposit.contract,
            Sample.Purpose.INBOUND,
        )
        lot.save()
        summary = f"Deposited: {kilograms(lot.net_kg)} net"
        with changing(user, lot, "lot.deposited", summary, new=True) as details:
            post(lot, Kind.DEPOSIT, deposit, lot.net_kg, on=deposit.date)
            details.update(deposit=deposit.pk, deposit_digest=deposit_digest(deposit))
    return deposit
