"""A lot's outcome, discount and credited weight under one specification version."""

from collections.abc import Mapping
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from assaying.rules.findings import PASSING, Finding, Verdict, judge
from assaying.rules.prices import NO_DISCOUNT, off_each_kg, price_terms
from assaying.rules.readings import Reading, shown
from assaying.rules.relations import parts_over_wholes, with_sums
from ncdex_delivery.contracts.rules.bands import RupeeAdjustment
from ncdex_delivery.contracts.rules.parameters import GateFact, NumberParameter, Parameter
from ncdex_delivery.contracts.rules.rule import Rule
from ncdex_delivery.contracts.rules.schedule import Schedule
from ncdex_delivery.contracts.rules.specification import Specification, assumed_by
from ncdex_delivery.figures import (
    GRAM,
    HUNDRED,
    ZERO,
    Step,
    exact,
    grouped,
    kilograms,
    plain,
    rounded,
    to_kg,
)
from ncdex_delivery.months import first_day

Outcome = Literal["accepted", "discounted", "incomplete", "rejected"]
OUTCOMES: tuple[Outcome, ...] = ("accepted", "discounted", "incomplete", "rejected")
ACCEPTED, DISCOUNTED, INCOMPLETE, REJECTED = range(4)
SEVERITY = {"premium": ACCEPTED, "discount": DISCOUNTED, "missing": INCOMPLETE, "reject": REJECTED}
DELIVERABLE = ("accepted", "discounted")
# Readings repeat, so their findings are remembered, up to this many for each parameter.
MOST_REMEMBERED = 20_000
KEEPS_ADJUSTMENT = (
    "A revalidated lot is not weighed again, so it keeps the weight adjustment from the reading "
    "it had when it was weighed."
)


class Grade(NamedTuple):
    spec: Specification
    outcome: Outcome
    discount_pct: Decimal | None  # net; negative for a premium
    credited_kg: Decimal | None
    checks: list[Finding]  # of the readings, then of the gate facts
    given: Mapping[str, Reading]
    net_kg: Decimal | None
    adjusted_kg: Decimal | None  # what would be credited, whatever the outcome
    quantity_band: Verdict | None  # none: not judged
    weighed_with: Reading | None = None

    @property
    def findings(self) -> list[Finding]:
        quantity = self._quantity_finding()
        return [*self.checks, quantity] if quantity else self.checks

    @property
    def failed(self) -> list[str]:
        if self.outcome != "rejected":
            return []
        names = [f.parameter for f in self.checks if f.band == "reject"]
        if self.quantity_band == "reject":
            names.append("quantity")
        return sorted(names)

    @property
    def missing(self) -> list[str]:
        """A sum is left out where a reading that goes into it is named."""
        if self.outcome in DELIVERABLE:
            return []
        names = {f.parameter for f in self.checks if f.band == "missing"}
        if not names:
            return []
        return sorted(names - {s.name for s in self.spec.sums if names.intersection(s.sum_of)})

    @property
    def rupee_adjustments(self) -> tuple[RupeeAdjustment, ...]:
        priced = self.checks if self.outcome in DELIVERABLE else ()
        return tuple(f.rupees for f in priced if f.rupees and f.rupees.discount_rupees)

    @property
    def price_terms(self) -> list[str]:
        if self.discount_pct is None:
            return []
        return list(price_terms(self.discount_pct, self.rupee_adjustments))

    def _quantity_finding(self) -> Finding | None:
        rule = self.spec.quantity
        if rule is None or self.quantity_band is None or self.net_kg is None:
            return None
        tested = self.adjusted_kg if rule.tested_on == "credited" else None
        label = "Net weight" if tested is None else "Credited weight"
        return Finding(
            "quantity",
            label,
            "kg",
            f"{to_kg(self.net_kg) if tested is None else tested:f}",
            _quantity_limit(*rule.limits, rule.lot_kg, rule.variation_pct),
            self.quantity_band,
            "Outside the limit" if self.quantity_band == "reject" else "Within the variation",
        )

    def weight_steps(self) -> list[Step]:
        """From net to credited weight. The deductions are what rounding once leaves."""
        if self.net_kg is None:
            return []
        net = to_kg(self.net_kg)
        rule = self.spec.weight
        steps = [Step("net", "Net weight", "", net)]
        if self.credited_kg is None:
            return steps
        working = "No adjustment applies"
        if rule:
            finding = next(f for f in self.checks if f.parameter == rule.parameter)
            loss = plain(finding.weight_loss_pct or ZERO)
            allowance = plain(rule.allowance_pct)
            left = to_kg(net * (HUNDRED - rule.allowance_pct) / HUNDRED)
            if rule.allowance_pct:
                steps.append(Step("allowance", "Standard allowance", f"{allowance} %", left - net))
            reading = finding.reading
            if self.weighed_with:
                reading = (
                    f"{shown(self.spec.by_name[rule.parameter], self.weighed_with)} when weighed,"
                )
            why = f"{reading} against a basis of {plain(rule.basis)}: {loss} % of weight"
            steps.append(
                Step("adjustment", f"{finding.label} adjustment", why, self.credited_kg - left)
            )
            factor = f"(1 − {loss} %)"
            if rule.allowance_pct:
                joint = ") × (1 " if rule.formula == "compound" else " "
                factor = f"(1 − {allowance} %{joint}− {loss} %)"
            working = f"{kilograms(net)} × {factor}"
        return [*steps, Step("credited", "Credited weight", working, self.credited_kg)]

    def assumed(self) -> list[str]:
        spec = self.spec
        found = {f.parameter: f for f in self.checks}
        used: list[Rule | None] = [spec, spec.sampling, *spec.parameters]
        for p in spec.parameters:
            if found[p.name].band in ("premium", "discount"):
                band = p.price_band(_judged(p, self.given[p.name])) if p.bands else None
                used.append(band or getattr(p, "discount", None))
        used += [fact for fact in spec.gate_facts if fact.name in found]
        if self.net_kg is not None:
            used += [spec.weight, spec.quantity]
        return assumed_by(*used) + ([KEEPS_ADJUSTMENT] if self.weighed_with else [])

    def as_json(self) -> dict[str, Any]:
        result = {
            "outcome": self.outcome,
            "failed": self.failed,
            "missing": self.missing,
            "discount_pct": exact(self.discount_pct),
            "credited_kg": exact(self.credited_kg),
            "net_kg": None if self.net_kg is None else exact(to_kg(self.net_kg)),
            "readings": {f.parameter: f.reading for f in self.checks if f.parameter in self.given},
            "findings": [self._finding_json(finding) for finding in self.findings],
            "weight_steps": [step.as_json() for step in self.weight_steps()],
            "assumed": self.assumed(),
            "commodity": self.spec.commodity,
            "specification_version": self.spec.version,
        }
        if self.spec.format == 1:  # its results stay as they were
            return result
        adjustments = [adjustment.as_json() for adjustment in self.rupee_adjustments]
        return result | {"rupee_adjustments": adjustments, "price_terms": self.price_terms}

    def _finding_json(self, finding: Finding) -> dict[str, Any]:
        source = self.given.get(finding.parameter)
        fields = finding._asdict()
        del fields["rupees"]
        return {
            **fields,
            "discount_pct": exact(finding.discount_pct),
            "weight_loss_pct": exact(finding.weight_loss_pct),
            "text": source.text if source else "",
            "cell": source.cell if source else "",
        }


@lru_cache
def _quantity_limit(low: Decimal, high: Decimal, lot_kg: Decimal, variation_pct: Decimal) -> str:
    span = f"{low.normalize():,f} to {high.normalize():,f}"
    return f"{span} ({grouped(lot_kg, 0)} ± {plain(variation_pct)} %)"


def _judged(parameter: Parameter, reading: Reading) -> Decimal | str:
    if isinstance(parameter, NumberParameter):
        return rounded(Decimal(reading.value), parameter.step)
    return reading.value


def _nets_to_a_discount(discount_pct: Decimal | None, checks: list[Finding]) -> bool:
    """Per cent and rupees are netted apart, since a grade does not know the price."""
    if discount_pct is None or not any(finding.band == "premium" for finding in checks):
        return True
    return discount_pct > 0 or off_each_kg(*(finding.rupees for finding in checks)) > 0


class Grader:
    """Grades any number of lots for one contract month on one date."""

    def __init__(
        self, spec: Specification, month: str, on: date, schedule: Schedule | None = None
    ) -> None:
        spec = spec.for_month(month)
        self.spec = spec
        self.month = month
        self.on = on
        self.schedule = schedule
        # `grade` runs for every row of a file, so what it needs is worked out here, once.
        self._known: list[tuple[str, dict[object, Finding]]] = [
            (parameter.name, {}) for parameter in spec.parameters
        ]
        self._adjusts_at = list(spec.by_name).index(spec.weight.parameter) if spec.weight else None
        self._related = bool(spec.sums or spec.parts)
        self._nets = spec.pays_premiums
        self._kept = lru_cache(MOST_REMEMBERED)(self._share_kept)
        self._limits = spec.quantity.limits if spec.quantity else None
        self._tests_net = spec.quantity is not None and spec.quantity.tested_on == "net"

    def grade(
        self,
        readings: Mapping[str, Reading],
        net_kg: Decimal | None = None,
        gate_facts: Mapping[str, str] | None = None,
        *,
        gate_required: bool = False,
        weighed_with: Reading | None = None,
    ) -> Grade:
        """Gate facts and weight are judged when given. A deposit sets `gate_required`.

        `weighed_with` is the reading that adjusts weight, where `readings` came later than the
        weighing. Otherwise seed that dried in store would be credited for water it has lost.
        """
        checks = []
        if self._related:
            readings = with_sums(self.spec, readings)
        for name, known in self._known:
            reading = readings.get(name)
            key = reading and (reading[:2] if reading.bound else reading.value)
            try:
                checks.append(known[key])
            except KeyError:
                checks.append(judge(self.spec, self.spec.by_name[name], reading, self.schedule))
                if len(known) < MOST_REMEMBERED:
                    known[key] = checks[-1]
        if self._related:
            checks = self._with_relations(checks, readings)
        if weighed_with:
            checks = [self._as_weighed(finding, weighed_with) for finding in checks]
        if gate_facts or gate_required:
            given = gate_facts or {}
            checks += [
                self._gate_finding(fact, given.get(fact.name))
                for fact in self.spec.gate_facts
                if gate_required or fact.name in given
            ]

        adjusted: Decimal | None = None
        quantity: Verdict | None = None
        if net_kg is not None:
            adjusted = net = net_kg.quantize(GRAM, ROUND_HALF_UP)
            if self._adjusts_at is not None:
                loss = checks[self._adjusts_at].weight_loss_pct
                if loss is None:
                    adjusted = None
                else:
                    adjusted = (net * self._kept(loss)).quantize(GRAM, ROUND_HALF_UP)
            if self._limits:
                low, high = self._limits
                tested = net if self._tests_net else adjusted
                if tested is not None:
                    quantity = "par" if low <= tested <= high else "reject"
                elif net < low:  # the unknown adjustment can only make it shorter
                    quantity = "reject"

        worst = REJECTED if quantity == "reject" else ACCEPTED
        discount: Decimal | None = NO_DISCOUNT
        for finding in checks:
            if finding.band != "par":
                worst = max(worst, SEVERITY[finding.band])
                rate = finding.discount_pct
                discount = None if discount is None or rate is None else discount + rate
        if worst == DISCOUNTED and self._nets and not _nets_to_a_discount(discount, checks):
            worst = ACCEPTED
        priced = worst <= DISCOUNTED
        return Grade._make(
            (
                self.spec,
                OUTCOMES[worst],
                discount if priced else None,
                adjusted if priced else None,
                checks,
                readings,
                net_kg,
                adjusted,
                quantity,
                weighed_with,
            )
        )

    def _with_relations(
        self, checks: list[Finding], readings: Mapping[str, Reading]
    ) -> list[Finding]:
        """A sum shows its working. A part above its whole is no reading to grade by.

        No such certificate is taken in, but a later version may relate readings that are stored.
        """
        found = {finding.parameter: finding for finding in checks}
        for total in self.spec.sums:
            if reading := readings.get(total.name):
                effect = f"{reading.text}: {found[total.name].effect}"
                found[total.name] = found[total.name]._replace(effect=effect)
        for name, why in parts_over_wholes(self.spec, readings):
            if found[name].band != "reject":
                found[name] = found[name]._replace(band="missing", effect=why)
        return list(found.values())

    def _share_kept(self, loss_pct: Decimal) -> Decimal:
        rule = self.spec.weight
        assert rule is not None
        if rule.formula == "compound":
            return ((HUNDRED - rule.allowance_pct) * (HUNDRED - loss_pct)).scaleb(-4)
        return max(ZERO, HUNDRED - rule.allowance_pct - loss_pct).scaleb(-2)

    def _as_weighed(self, finding: Finding, reading: Reading) -> Finding:
        spec = self.spec
        if not spec.weight or finding.parameter != spec.weight.parameter:
            return finding
        loss = judge(spec, spec.by_name[finding.parameter], reading, None).weight_loss_pct
        if loss is None or finding.band not in PASSING:
            return finding
        price = f"Price less {finding.discount_pct} %; " if finding.discount_pct else ""
        if spec.by_name[finding.parameter].bands and finding.band != "par":
            price = finding.effect.partition("; ")[0] + "; "
        return finding._replace(weight_loss_pct=loss, effect=f"{price}Weight as first adjusted")

    def _gate_finding(self, fact: GateFact, given: str | None) -> Finding:
        needs = "yes"
        if fact.kind == "count":
            needs = str(fact.equals)
        elif fact.kind == "season":
            day = first_day(self.month) if fact.season_of == "expiry" else self.on
            needs = fact.season(day.year, day.month)
        band: Verdict = "missing" if given is None else "par" if given == needs else "reject"
        effect = {"missing": "Not recorded", "par": "Met", "reject": "Not met"}[band]
        return Finding(fact.name, fact.label, "", given, needs, band, effect)
