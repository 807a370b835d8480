"""Working a document's figures again from its own inputs. It needs no database."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from assaying.rules.claims import claim_difference
from assaying.rules.inputs import figures_of, grade_from
from assaying.rules.readings import bales_from_json, combine_bales, readings_from_json, shown
from assaying.rules.tolerance import check_outbound
from ncdex_delivery.contracts.rules.bands import rupee_adjustments_in
from ncdex_delivery.contracts.rules.calendar import TradingDays
from ncdex_delivery.contracts.rules.fsp import final_settlement_price
from ncdex_delivery.contracts.rules.penalties import seller_default
from ncdex_delivery.contracts.rules.schedule import Schedule
from ncdex_delivery.contracts.rules.specification import Specification, parse_specification
from ncdex_delivery.contracts.rules.valuation import value_delivery, worth
from ncdex_delivery.digests import jsonable, sha256
from ncdex_delivery.figures import ZERO, to_kg
from warehouses.proof import prices

Snapshot = Mapping[str, Any]
# What the figure is, what the document says, and what it comes to now.
Figure = tuple[str, Any, Any]


def recheck(snapshot: Snapshot) -> tuple[int, list[str]]:
    """How many figures were worked again, and each that came out differently."""
    figures = list(_figures(snapshot))
    return len(figures), differences(figures)


def differences(figures: Iterable[Figure]) -> list[str]:
    return [
        f"{name} is stated as {stated}, but comes to {worked}"
        for name, stated, worked in figures
        if not _same(stated, worked)
    ]


def _same(stated: Any, worked: Any) -> bool:
    if isinstance(worked, Decimal):
        return stated is not None and Decimal(stated) == worked
    return bool(stated == jsonable(worked))


def _figures(snapshot: Snapshot) -> Iterator[Figure]:
    kind = snapshot["kind"]
    if kind in WITHOUT_SPECIFICATION:
        yield from WITHOUT_SPECIFICATION[kind](snapshot)
    if version := snapshot.get("specification"):
        yield "specification SHA-256", version["sha256"], sha256(version["source"])
        yield from BY_KIND[kind](parse_specification(version["source"]), snapshot)


def _statement_sums(snapshot: Snapshot) -> Iterator[Figure]:
    lines = snapshot["lines"]
    amounts = [Decimal(line["amount"]) for line in lines]
    yield "sum to receive", snapshot["receivable"], sum((a for a in amounts if a > 0), ZERO)
    yield "sum to pay", snapshot["payable"], -sum((a for a in amounts if a < 0), ZERO)
    yield "net sum", snapshot["net"], sum(amounts, ZERO)
    for client in snapshot.get("clients", ()):
        name = client["client"]
        own = sum((Decimal(line["amount"]) for line in lines if line["client"] == name), ZERO)
        yield f"subtotal of {name}", client["amount"], own
        yield f"open sum of {name}", client["open_amount"], own - Decimal(client["paid"])


def _weights(figures: Snapshot) -> dict[str, Decimal]:
    return {key: Decimal(value) for key, value in figures.items() if key.endswith("_kg") and value}


def _gate_pass(snapshot: Snapshot) -> Iterator[Figure]:
    truck = _weights(snapshot["truck"])
    loads = list(map(_weights, snapshot.get("loads", ())))
    yield (
        "net weight",
        truck["net_kg"],
        truck["gross_kg"] - truck["tare_kg"] - truck["packaging_kg"],
    )
    for load in loads:
        yield "a lot's net weight", load["net_kg"], load["weighed_kg"] - load["packaging_kg"]
    if loads:
        yield "the lots' net weight", truck["net_kg"], sum((load["net_kg"] for load in loads), ZERO)


def _gate_slip(snapshot: Snapshot) -> Iterator[Figure]:
    truck = _weights(snapshot["deposit"])
    yield "load", truck["load_kg"], truck["gross_kg"] - truck["tare_kg"]
    for lot in map(_weights, snapshot["lots"]):
        yield "a lot's net weight", lot["net_kg"], lot["weighed_kg"] - lot["packaging_kg"]


def _audit(snapshot: Snapshot) -> Iterator[Figure]:
    for line in snapshot["lines"]:
        kg = _weights(line)
        out = abs(kg.get("found_kg", kg["book_kg"]) - kg["book_kg"])
        beyond = out > kg["book_kg"] * Decimal(line["allowance_pct"]) / 100
        differs = beyond or line["found_packages"] != line["book_packages"]
        yield f"whether {line['lot']} differs", line["differs"], differs
    yield "differences", snapshot["differences"], sum(line["differs"] for line in snapshot["lines"])


def _bales(spec: Specification, certificate: Snapshot) -> Iterator[Figure]:
    bales = bales_from_json(spec, certificate["bales"])
    stated = readings_from_json(spec, certificate["readings"])
    for name, reading in (combine_bales(spec, bales)[0] if bales else {}).items():
        parameter = spec.by_name[name]
        if isinstance(reading.value, str) and name in stated:
            # A tie was broken under the certificate's own version, which may be an earlier one.
            counts = Counter(bale.readings[name].value for bale in bales if name in bale.readings)
            if counts[stated[name].value] == counts[reading.value]:
                reading = stated[name]
        yield (
            f"{name} of the bales",
            name in stated and shown(parameter, stated[name]),
            shown(parameter, reading),
        )


def grading_figures(spec: Specification, grading: Snapshot) -> Iterator[Figure]:
    worked = figures_of(
        grade_from(spec, grading["certificate"]["readings"], grading["inputs"]).as_json()
    )
    stated = figures_of(grading["result"])
    for name in sorted(worked.keys() | stated.keys()):
        yield name, stated.get(name), worked.get(name)
    readings = grading["certificate"]["readings"]
    month = grading["inputs"]["month"]
    yield from prices.graded(spec, readings, month, grading["result"])


def _graded(spec: Specification, snapshot: Snapshot) -> Iterator[Figure]:
    grading = snapshot["grading"]
    yield from _bales(spec, grading["certificate"])
    yield from grading_figures(spec, grading)
    weighed = sum((Decimal(step["value"]) for step in snapshot["weighing"]), ZERO)
    yield "net weight from the weighbridge", grading["inputs"]["net_kg"], weighed


def _receipt(spec: Specification, snapshot: Snapshot) -> Iterator[Figure]:
    yield from _graded(spec, snapshot)
    result = snapshot["grading"]["result"]
    physical = Decimal(snapshot["lot"]["physical_kg"])
    credited = to_kg(Decimal(result["credited_kg"] or 0) * physical / Decimal(result["net_kg"]))
    yield "credited weight held", snapshot["lot"]["credited_kg"], credited
    if snapshot["market_price"]:
        yield (
            "market value",
            snapshot["market_value"],
            worth(spec, physical, Decimal(snapshot["market_price"])),
        )


def _price(spec: Specification, price: Snapshot) -> Iterator[Figure]:
    if price["kind"] != "fsp":
        return
    open_days = [date.fromisoformat(day) for day in price["trading_days"]]
    span = map(date.fromordinal, range(open_days[-1].toordinal(), open_days[0].toordinal()))
    closed = {day: "closed" for day in span if day not in open_days}
    polls = {
        date.fromisoformat(day): Decimal(p)
        for day, p in zip(price["days"], price["prices"], strict=True)
    }
    fsp = final_settlement_price(spec, open_days[0], polls, TradingDays(lambda _: closed))
    yield "final settlement price", price["price"], fsp.price
    yield "FSP scenario", price["scenario"], fsp.scenario


def _delivery(spec: Specification, snapshot: Snapshot) -> Iterator[Figure]:
    yield from _graded(spec, snapshot)
    yield from _price(spec, snapshot["price"])
    result = snapshot["grading"]["result"]
    kg = Decimal(result["credited_kg"])
    price = Decimal(snapshot["price"]["price"])
    discount = Decimal(result["discount_pct"])
    differential = Decimal(snapshot["differential"])
    value = value_delivery(spec, kg, price, discount, differential, rupee_adjustments_in(result))
    if spec.format > 1:  # its lines vary with the lot
        yield "number of lines", len(snapshot["value"]["lines"]), len(value.lines)
        yield from prices.delivered(spec, snapshot)
    for stated, line in zip(snapshot["value"]["lines"], value.lines, strict=spec.format == 1):
        yield line.label, stated["value"], line.value
    yield "headline total", snapshot["value"]["total"], value["total"]
    earlier = Decimal(snapshot["earlier"]["total"]) if snapshot["earlier"] else ZERO
    yield "sum payable", snapshot["payable"], value["total"] - earlier


def _outbound(spec: Specification, snapshot: Snapshot) -> Iterator[Figure]:
    spec = spec.for_month(snapshot["contract_month"]) if spec.is_seasonal else spec
    yield from _bales(spec, snapshot["before"])
    yield from _bales(spec, snapshot["after"])
    before = readings_from_json(spec, snapshot["before"]["readings"])
    after = readings_from_json(spec, snapshot["after"]["readings"])
    if snapshot["format"] == 1:  # as issued: only the parameters with a tolerance were judged
        as_issued = spec.outbound.model_copy(update={"other_limits": False})
        spec = spec.model_copy(update={"outbound": as_issued})
    result = check_outbound(spec, before, after)
    stated = snapshot["result"]
    worked = result.as_json()
    for key in ("outcome", "exceeded", "claim"):
        yield key, stated[key], worked[key]
    for old, new in zip(stated["comparisons"], worked["comparisons"], strict=True):
        for key in ("before", "after", "change", "status"):
            yield f"{new['parameter']} {key}", old[key], new[key]
    yield from prices.outbound(spec, snapshot)
    if claim := snapshot["claim"]:
        schedule = claim["schedule"] and Schedule.from_json(spec, claim["schedule"])
        kg = Decimal(claim["credited_kg"])
        price = claim["price"] and Decimal(claim["price"])
        if "against" in claim:  # less what an earlier claim covers
            before = readings_from_json(spec, claim["against"])
            result = check_outbound(spec, before, after)
        amount, _ = claim_difference(spec, result, before, after, schedule, kg, price)
        yield "claim", claim["difference"], amount


def _statement(spec: Specification, snapshot: Snapshot) -> Iterator[Figure]:
    terms = snapshot["terms"]
    if not terms["price"]:
        return
    yield from _price(spec, terms["price"])
    price = Decimal(terms["price"]["price"])
    spots = [Decimal(spot) for spot in terms["spots"].values() if spot]
    for default in snapshot["defaults"]:
        if default["side"] != "seller" or default.get("by_officer"):
            continue
        penalty = seller_default(
            spec, Decimal(default["quantity_kg"]), price, spots, default["count"]
        )
        for stated, line in zip(default["lines"], penalty.lines, strict=True):
            yield f"{default['number']}: {line.label}", stated["value"], line.value
    for row in snapshot["cash_settlements"]:
        amount = worth(spec, Decimal(row["quantity_kg"]), price - Decimal(row["last_price"]))
        yield "cash settlement", row["amount"], amount


WITHOUT_SPECIFICATION = {
    "gate_pass": _gate_pass,
    "gate_slip": _gate_slip,
    "audit": _audit,
    "statement": _statement_sums,
}
BY_KIND = {
    "receipt": _receipt,
    "delivery": _delivery,
    "supplement": _delivery,
    "outbound": _outbound,
    "statement": _statement,
}
