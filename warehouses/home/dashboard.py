"""The officers' dashboard. Every part reads totals, or a bounded number of rows."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from operator import itemgetter
from typing import Any

from django.db.models import Count, Exists, F, OuterRef, Q, Subquery, Sum

from assaying.models import Certificate
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import ASSAYER, Organisation, User
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.snapshot import one_moment
from ncdex_delivery.errors import InputError
from ncdex_delivery.figures import PAISA, ZERO, rounded
from ncdex_delivery.months import first_day, months_after
from warehouses import standing
from warehouses.clearing.models import Delivery, Position
from warehouses.clearing.selectors.desk import MOST_EXAMINED, reasons
from warehouses.clearing.services.positions import delivery_unit
from warehouses.clearing.services.pricing import EXAMINED, pay_in_of
from warehouses.home.charts import drift_chart
from warehouses.models import (
    Claim,
    Deposit,
    Holding,
    Loss,
    Lot,
    MemberStock,
    OutboundCheck,
    StockAudit,
    Warehouse,
)
from warehouses.selectors.stock import deliverable_now, deliverable_where
from warehouses.services.lapses import LAPSE_NOTICE_DAYS

MOST_LAPSING = 10
MOST_WAREHOUSES = 20
AUDIT_MONTHS = 6  # at most this far apart (SEBI, May 2024)
AUDIT_NOTICE_DAYS = 30
LATEST_OF_EACH_LAB = 50


def signing_key_notice() -> tuple[str, str] | None:
    """Its level and its words, if the key cannot sign or soon will not."""
    from ncdex_delivery.pdf import keys, signing  # slow to import, and only officers need them

    try:
        notice = keys.expiry_notice(signing.check_signing_key())
    except InputError as fault:
        return "error", f"No document can be signed, as {fault.problems[0].message}."
    return ("warning", notice) if notice else None


def stock(holdings: Any, deliverable: Any = None) -> list[dict[str, Any]]:
    groups = holdings.filter(lots__gt=0).values(
        "commodity", "outcome", centre=F("warehouse__centre")
    )
    totals = groups.annotate(
        count=Sum("lots"),
        physical=Sum("physical_kg"),
        credited=Sum("credited_kg"),
        deliverable=Sum(deliverable or deliverable_now()),
    )
    return list(totals.order_by("commodity", "centre", "outcome"))


def stock_seen_by(user: User) -> list[dict[str, Any]]:
    """`stock` of all its holdings, from the members' totals and the few suspended clients'."""
    is_open = standing.in_open_warehouse()
    suspended = Holding.objects.visible_to(user).filter(
        is_open, client__active=False, client__member__active=True
    )
    free = deliverable_where(is_open & Q(member__active=True))
    with one_moment():
        rows = stock(MemberStock.objects.visible_to(user), free)
        held_back = stock(suspended, F("deliverable_kg"))
    group_of = itemgetter("commodity", "centre", "outcome")
    not_free = {group_of(row): row["deliverable"] for row in held_back}
    for row in rows:
        row["deliverable"] -= not_free.get(group_of(row), ZERO)
    return rows


def _deliverable_on(contract: Contract, spec: Specification, day: date) -> Any:
    """Lots that are free now, and will not have lapsed or gone out of season by that day."""
    expires = first_day(contract.month)
    seasons = {}
    for fact in spec.gate_facts:
        if fact.kind == "season":
            judged_on = expires if fact.season_of == "expiry" else day
            seasons[f"gate_facts__{fact.name}"] = fact.season(judged_on.year, judged_on.month)
    lots = Lot.objects.filter(standing.tenderable(day, spec), commodity=spec.commodity, **seasons)
    return lots.filter(warehouse__centre__in=spec.centres.names).order_by("valid_until", "pk")


def cover(stock_rows: Sequence[dict[str, Any]], rules: Rules) -> list[dict[str, Any]]:
    """Open shorts against free lots, in whole lots. A nearer contract has first call on them."""
    in_stock = {row["commodity"] for row in stock_rows if row["deliverable"]}
    today = clock.today()
    shorts = Position.objects.filter(open_quantity__lt=0, contract__expiries=None)
    waiting = Delivery.objects.filter(status=Delivery.Status.TENDERED)
    tendered_by = Counter(waiting.values_list("contract", "seller"))
    rows = []
    used: dict[str, set[int]] = defaultdict(set)
    for contract in Contract.objects.filter(pk__in=shorts.values("contract")).order_by(
        "month", "commodity"
    ):
        spec = rules.spec(contract)
        if not (spec.deliverable and spec.trading and spec.quantity):
            continue
        dates = rules.dates(contract, spec)
        taken = used[contract.commodity]
        unit = delivery_unit(spec)
        sizes = shorts.filter(contract=contract).values_list("client", "open_quantity")
        owed = {client: int(-size // unit) for client, size in sizes}
        short = sum(owed.values())
        tendered = sum(min(count, tendered_by[contract.pk, pk]) for pk, count in owed.items())
        wanted = short - tendered
        found = []
        if contract.commodity in in_stock and today <= dates.final_pay_in:
            lots = _deliverable_on(contract, spec, max(today, dates.tender_days[0]))
            ids = lots.values_list("pk", flat=True)[: wanted + len(taken)]
            found = [pk for pk in ids if pk not in taken][:wanted]
        taken.update(found)
        counts = {
            "short": short,
            "tendered": tendered,
            "free": len(found),
            "gap": wanted - len(found),
        }
        weights = {name: count * spec.quantity.lot_kg for name, count in counts.items()}
        rows.append({"contract": contract, "expiry": dates.expiry, "lots": counts, **weights})
    return rows


def to_close(rules: Rules) -> list[Contract]:
    held = Contract.objects.filter(pk__in=Position.objects.values("contract"), expiries=None)
    return [contract for contract in held if rules.dates(contract).expiry < clock.today()]


def lapsing(lots: Any) -> list[Lot]:
    soon = lots.filter(
        lapsed=False,
        physical_kg__gt=0,
        valid_until__lte=clock.today() + timedelta(LAPSE_NOTICE_DAYS),
    )
    return list(soon.select_related("warehouse").order_by("valid_until", "pk")[:MOST_LAPSING])


def blockers(rules: Rules) -> list[dict[str, Any]]:
    """For each tender day with open deliveries, what stands in the way and for how many."""
    waiting = Delivery.objects.select_related(*EXAMINED).filter(status__in=Delivery.OPEN)
    days: dict[tuple[Any, ...], list[Delivery]] = defaultdict(list)
    for delivery in waiting.order_by("pk")[:MOST_EXAMINED]:
        days[delivery.contract, delivery.tender_date].append(delivery)
    rows = []
    for (contract, day), deliveries in days.items():
        owed = [
            each.pay_in_balance
            for each in deliveries
            if each.pay_in_balance and each.pay_in_balance.open_amount < 0
        ]
        rows.append(
            {
                "contract": contract,
                "day": day,
                "pay_in": pay_in_of(deliveries[0], rules),
                "reasons": reasons(deliveries, rules),
                "unpaid": sum((balance.open_amount for balance in owed), ZERO),
                "overdue": any(balance.overdue for balance in owed),
            }
        )
    return rows


def _latest_of_each(
    rows: Any, lab_field: str, labs: Sequence[Organisation], *columns: str
) -> list[Any]:
    each = [
        rows.filter(
            pk__in=rows.filter(**{lab_field: lab})
            .order_by(f"-{lab_field}_id", "-pk")
            .values("pk")[:LATEST_OF_EACH_LAB]
        ).values_list(lab_field, *columns)
        for lab in labs
    ]
    return list(each[0].union(*each[1:], all=True)) if each else []


def labs() -> list[dict[str, Any]]:
    """Drift is outbound less inbound, over the lots whose earlier result was this lab's."""
    found = list(Organisation.objects.filter(role=ASSAYER, active=True))
    days: dict[int, list[int]] = defaultdict(list)
    for lab, sent, submitted in _latest_of_each(
        Certificate.objects.all(), "lab", found, "sample__sent_on", "submitted_at"
    ):
        days[lab].append((clock.date_of(submitted) - sent).days)
    changes: dict[int, dict[str, list[tuple[date, Decimal]]]] = defaultdict(
        lambda: defaultdict(list)
    )
    outcomes: dict[int, list[str]] = defaultdict(list)
    checks = _latest_of_each(
        OutboundCheck.objects.all(),
        "first_lab",
        found,
        "withdrawal__lot__commodity",
        "result",
        "after__tested_on",
    )
    for lab, commodity, result, day in checks:
        outcomes[lab].append(result["outcome"])
        for row in result["comparisons"]:
            if (
                row["change"] is not None
                and row["status"] != "not_judged"
                and row["parameter"] != "total"
            ):
                changes[lab][f"{commodity} {row['parameter']}"].append(
                    (day, Decimal(row["change"]))
                )
    return [
        {
            "lab": lab,
            "certificates": len(days[lab.pk]),
            "mean_days": Decimal(sum(days[lab.pk])) / len(days[lab.pk]) if days[lab.pk] else None,
            "longest_days": max(days[lab.pk], default=None),
            "checks": len(outcomes[lab.pk]),
            "outside": outcomes[lab.pk].count(OutboundCheck.Outcome.OUTSIDE),
            "drift": [
                (name, rounded(sum((change for _, change in each), ZERO) / len(each), PAISA))
                for name, each in sorted(changes[lab.pk].items())
            ],
            "charts": [drift_chart(each) for _, each in sorted(changes[lab.pk].items())],
        }
        for lab in found
    ]


def losses() -> list[dict[str, Any]]:
    """By warehouse, over the past year, the heaviest first. Gains are not set against them."""
    recent = Loss.objects.filter(
        reversed=False, lost_kg__gt=0, date__gte=months_after(clock.today(), -12)
    )
    totals = recent.values("lot__warehouse").annotate(
        lots=Count("lot", distinct=True),
        kg=Sum("lost_kg"),
        claimed=Count("pk", filter=Exists(Claim.objects.filter(loss=OuterRef("pk")))),
    )
    rows = list(totals.order_by("-kg")[:MOST_WAREHOUSES])
    places = Warehouse.objects.in_bulk([row["lot__warehouse"] for row in rows])
    return [row | {"warehouse": places[row["lot__warehouse"]]} for row in rows]


def audits_due() -> list[dict[str, Any]]:
    """Warehouses with stock, six months after their last audit or else their first deposit."""
    audits = StockAudit.objects.filter(warehouse=OuterRef("pk"))
    completed = audits.filter(status=StockAudit.Status.COMPLETED).order_by("-pk")
    deposits = Deposit.objects.filter(warehouse=OuterRef("pk")).order_by("pk")
    stocked = Warehouse.objects.filter(
        pk__in=MemberStock.objects.filter(lots__gt=0).values("warehouse")
    )
    rows = []
    for warehouse in stocked.annotate(
        last=Subquery(completed.values("ended_on")[:1]),
        first=Subquery(deposits.values("date")[:1]),
        running=Subquery(audits.filter(status=StockAudit.Status.COUNTING).values("pk")[:1]),
    ):
        due = months_after(warehouse.last or warehouse.first, AUDIT_MONTHS)
        if warehouse.running or due <= clock.today() + timedelta(AUDIT_NOTICE_DAYS):
            rows.append({"warehouse": warehouse, "due": due, "overdue": due < clock.today()})
    return sorted(rows, key=lambda row: row["due"])
