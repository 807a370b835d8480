"""Recording what arrives at the gate."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import WAREHOUSE, Client, User
from ncdex_delivery.accounts.services import require_active
from ncdex_delivery.contracts.models import SpecificationVersion
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import prepared
from ncdex_delivery.db.saving import insert_all
from ncdex_delivery.digests import digest
from ncdex_delivery.errors import InputError, Problem, Refused, require_confirmed
from ncdex_delivery.figures import ZERO, kilograms, to_kg
from warehouses import weighbridge
from warehouses.models import Deposit, Lot, Truck, Warehouse, Weighing
from warehouses.services import weighings, yard
from warehouses.services.grading import read_gate_facts
from warehouses.services.ledger import Kind, post
from warehouses.services.lots import changing
from warehouses.services.shortfalls import end_claims_made_good

LATE_DAYS = 3  # a long weekend; an older date needs confirming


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
    others_kg: Decimal = ZERO  # the truck's lots that are already recorded
    truck: Truck | None = None  # if it was weighed in earlier


def plan_deposit(user: User, arrival: Arrival, rules: Rules) -> tuple[Deposit, list[Lot]]:
    """The unsaved rows that an arrival would make, or why it cannot be taken."""
    user.require(WAREHOUSE)
    warehouse = arrival.warehouse
    today = clock.today()
    if warehouse.operator_id != user.organisation_id:
        raise Http404("No such warehouse.")
    day = (
        clock.date_of(arrival.truck.weighed_in_at) if arrival.truck else arrival.arrived_on or today
    )
    if not date(2000, 1, 1) <= day <= today:
        raise InputError(f"{day} is not a possible date of arrival.", "arrived_on")
    # Opening stock enters the rules today, however long it has lain in store.
    ruled_on = today if arrival.opening_stock else day
    contract = rules.peek(
        arrival.commodity, arrival.contract or rules.nearest_month(arrival.commodity, ruled_on)
    )
    version = rules.version(contract, ruled_on)
    spec = version.spec.for_month(contract.month)
    yard.require_takeable(spec, warehouse, ruled_on)
    rules.require_launched(contract, ruled_on)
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
        vehicle=yard.vehicle_number(arrival.vehicle),
        slip=yard.slip_number(arrival.slip),
        gross_kg=arrival.gross_kg,
        tare_kg=arrival.tare_kg,
        market_price=spot[1] if spot and arrival.market_price is None else arrival.market_price,
        remarks=arrival.remarks,
        recorded_by=user,
    )
    check_truck(deposit)
    if not arrival.opening_stock:
        deposit.warnings = yard.vehicle_warnings(
            warehouse, deposit.vehicle, deposit.tare_kg, arrival.truck
        )
        if arrival.truck and arrival.truck.client_id != arrival.client.pk:
            deposit.warnings.append(f"The truck was weighed in for {arrival.truck.client}.")
        if (today - day).days > LATE_DAYS:
            deposit.warnings.append(
                f"The date of arrival, {day}, is {(today - day).days} days ago."
            )
    lots = _plan_lots(user, arrival, deposit, version)
    if arrival.others_kg or not arrival.opening_stock:
        deposit.warnings += _against_its_truck(deposit, lots, arrival.others_kg)
    return deposit, lots


def check_truck(deposit: Deposit) -> None:
    problems = field_problems(deposit)
    if not (deposit.vehicle or deposit.opening_stock):
        problems.append(Problem("Give the vehicle's number.", "vehicle"))
    if not problems and deposit.gross_kg <= deposit.tare_kg:
        problems.append(Problem("The tare must be less than the gross weight.", "tare_kg"))
    if problems:
        raise InputError(problems)


def on_the_truck(deposit: Deposit, share_kg: Decimal) -> dict[str, Any]:
    """A weighing's figures, for a lot that is this much of the deposit's load."""
    return {
        "vehicle": deposit.vehicle,
        "gross_kg": deposit.gross_kg,
        "tare_kg": deposit.tare_kg,
        "others_kg": deposit.gross_kg - deposit.tare_kg - share_kg,
    }


@prepared
def _lots_of_truck(warehouse: int, day: date, vehicle: str, gross: int, tare: int) -> Any:
    same = Deposit.objects.filter(
        warehouse=warehouse, date=day, vehicle=vehicle, gross_kg=gross, tare_kg=tare
    )
    return Lot.objects.filter(deposit__in=same.filter(opening_stock=False)).order_by("pk")


def lots_of_truck(deposit: Deposit) -> list[Lot]:
    """Reversed or not. A slip number is optional, so a truck is known by its day and weights."""
    grams = (int(deposit.gross_kg * 1000), int(deposit.tare_kg * 1000))  # as they are stored
    lots = _lots_of_truck(deposit.warehouse_id, deposit.date, deposit.vehicle, *grams)
    # Not in the query, where SQLite would start from all the lots that were never split off.
    return [lot for lot in lots if lot.split_from_id is None]


def _against_its_truck(deposit: Deposit, lots: Sequence[Lot], others_kg: Decimal) -> Iterator[str]:
    """A truck's load goes on the books once, and all of it. Yields what needs confirming."""
    earlier = lots_of_truck(deposit)
    reversed_lots = [lot for lot in earlier if lot.reversed]
    standing_kg = sum((lot.gate_kg for lot in earlier if not lot.reversed), ZERO)
    recorded = f"This truck's other lots are recorded at {kilograms(standing_kg)}"
    if others_kg and not 0 <= others_kg - standing_kg <= sum(lot.gate_kg for lot in reversed_lots):
        raise InputError(f"{recorded}.", "others_kg")
    if others_kg > standing_kg:
        yield f"{recorded}, so {kilograms(others_kg - standing_kg)} of its load is in no lot."
    elif others_kg < standing_kg and not recorded_under_slip(deposit):  # which is refused
        yield (
            f"This truck is already recorded, with these weights, as deposit {earlier[-1].deposit}."
        )
    if reversed_lots and not {lot.net_kg for lot in lots} & {lot.net_kg for lot in reversed_lots}:
        last = reversed_lots[-1]
        yield f"Lot {last} of this truck weighed {kilograms(last.net_kg)} net when it was reversed."


def _plan_lots(
    user: User, arrival: Arrival, deposit: Deposit, version: SpecificationVersion
) -> list[Lot]:
    spec = version.spec
    lots = []
    problems = list[Problem]()
    asked = {fact.name: fact for fact in spec.gate_facts if fact.kind != "count"}
    load = arrival.gross_kg - arrival.tare_kg - arrival.others_kg
    if load <= 0:
        raise InputError("The truck's whole load is already recorded, as other lots.", "others_kg")
    shares = weighbridge.shares_of(load, [entry.weighed_kg for entry in arrival.lots], "lots")
    for number, (entry, share) in enumerate(zip(arrival.lots, shares, strict=True), 1):
        facts, unanswered = read_gate_facts(asked, {**arrival.gate_facts, **entry.gate_facts})
        weighing = Weighing(
            kind=Weighing.Kind.OPENING if arrival.opening_stock else Weighing.Kind.GATE,
            packaging_kg=entry.packaging_kg,
            packages=entry.packages,
            by=user,
            **on_the_truck(deposit, share),
        )
        lot = Lot(
            warehouse=deposit.warehouse,
            operator_id=deposit.warehouse.operator_id,
            holder=arrival.client,
            member_id=arrival.client.member_id,
            commodity=spec.commodity,
            specification=version,
            stack=entry.stack,
            marks=entry.marks,
            gate_facts=facts,
            weighing=weighing,
            packages=entry.packages,
            gate_kg=share,
            weighed_kg=share,
            packaging_kg=entry.packaging_kg,
        )
        faults = weighing_problems(lot)
        problems += unanswered
        problems += (Problem(_about_lot(number, fault), "lots") for fault in faults)
        if not faults:
            weighing.warnings = weighings.oddities_of(weighing, spec)
            deposit.warnings += [f"Lot {number}: {warning}" for warning in weighing.warnings]
        lots.append(lot)
    if problems:
        raise InputError(dict.fromkeys(problems))
    return lots


def _about_lot(number: int, problem: Problem) -> str:
    return f"Lot {number}, {problem.column.replace('_', ' ')}: {problem.message}"


def weighing_problems(lot: Lot) -> list[Problem]:
    """Checks a new lot as given, then writes its weights to the gram."""
    assert lot.weighing is not None
    problems = field_problems(lot, "gate_kg") or weighings.faults_of(
        lot.weighing, lot.specification.spec
    )
    if not problems:
        weighings.copy_weights(lot, lot.weighing)
        lot.gate_kg = lot.weighed_kg
    return problems


def under_slip(deposit: Deposit) -> QuerySet[Deposit]:
    """The deposits with its slip that have a lot standing."""
    if not deposit.slip:
        return Deposit.objects.none()
    same = Deposit.objects.filter(
        warehouse=deposit.warehouse,
        slip=deposit.slip,
        opening_stock=deposit.opening_stock,
        lots__reversed=False,
    )
    found: QuerySet[Deposit] = same.distinct().order_by("pk")
    return found


def recorded_under_slip(deposit: Deposit) -> Deposit | None:
    return under_slip(deposit).first()


def require_room_under_slip(deposit: Deposit, lots: Sequence[Lot]) -> None:
    """A slip's load is recorded once. What a reversed lot weighed may be recorded again."""
    earlier = list(under_slip(deposit))
    if not earlier:
        return
    first = earlier[0]
    recorded = sum((lot.gate_kg for each in earlier for lot in each.standing_lots()), ZERO)
    room = first.gross_kg - first.tare_kg - recorded
    if first.vehicle != deposit.vehicle or sum(lot.gate_kg for lot in lots) > room:
        said = f"Slip {deposit.slip} is already recorded as deposit {first}."
        if room > 0:
            said += (
                f" Of {first.vehicle}'s load, only the reversed {kilograms(room)} can be "
                "recorded again."
            )
        raise Refused(said, "conflict")


def deposit_digest(deposit: Deposit) -> str:
    names = ("warehouse_id", "client_id", "contract_id", "date", "vehicle", "slip", "remarks")
    figures = (deposit.gross_kg, deposit.tare_kg, deposit.market_price or ZERO)
    return digest([*(getattr(deposit, name) for name in names), *map(to_kg, figures)])


@transaction.atomic
def record_deposit(
    user: User,
    arrival: Arrival,
    rules: Rules | None = None,
    confirmed: Collection[str] | None = None,
) -> Deposit:
    rules = rules or Rules()
    lock("warehouse", arrival.warehouse.pk)
    deposit, lots = plan_deposit(user, arrival, rules)
    truck = arrival.truck and yard.require_as_weighed_in(
        user,
        arrival.truck,
        Truck.Purpose.DEPOSIT,
        deposit.warehouse_id,
        deposit.vehicle,
        deposit.gross_kg,
    )
    require_room_under_slip(deposit, lots)
    require_confirmed(deposit.warnings, confirmed)
    if deposit.contract.pk is None:
        deposit.contract = rules.contract(deposit.contract.commodity, deposit.contract.month)
    as_stored = audit.state_of(deposit)  # with all their places
    deposit.gross_kg = as_stored["gross_kg"]
    deposit.tare_kg = as_stored["tare_kg"]
    deposit.market_price = as_stored["market_price"]
    insert_all([deposit])
    for lot in lots:
        weighing = lot.weighing
        lot.weighing = None  # each names the other, so the lot goes first
        assert weighing is not None
        lot.deposit = deposit
        lot.contract = deposit.contract
        insert_all([lot])
        summary = f"Deposited: {kilograms(lot.net_kg)} net"
        with changing(user, lot, "lot.deposited", summary, new=True) as details:
            weighings.adopt(lot, weighing, details)
            post(lot, Kind.DEPOSIT, deposit, lot.net_kg, on=deposit.date)
            details.update(deposit=deposit.pk, deposit_digest=deposit_digest(deposit))
    end_claims_made_good(user, lots, lots_of_truck(deposit))
    if truck:
        truck.deposit = deposit
        yard.weighed_out(user, truck)
    return deposit
