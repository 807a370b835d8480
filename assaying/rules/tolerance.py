"""The outbound check: a withdrawal's sample against the lot's preceding certificate."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from assaying.rules.findings import judge
from assaying.rules.readings import NOT_DETECTED, Reading, shown
from ncdex_delivery.contracts.rules.parameters import NumberParameter, Parameter
from ncdex_delivery.contracts.rules.specification import Specification, assumed_by
from ncdex_delivery.figures import ZERO, exact, rounded

Status = Literal["within", "exceeded", "missing", "not_judged"]
MEETS_LIMITS = (
    "A parameter with no outbound tolerance of its own must still meet its deposit limit."
)


class Comparison(NamedTuple):
    parameter: str
    label: str
    unit: str
    before: str | None
    after: str | None
    change: Decimal | None
    limit: str
    status: Status
    harm: bool = False


@dataclass(frozen=True)
class ToleranceResult:
    comparisons: tuple[Comparison, ...]
    claim: bool
    assumed: tuple[str, ...]

    def _named(self, status: Status) -> list[str]:
        return sorted(c.parameter for c in self.comparisons if c.status == status)

    @property
    def exceeded(self) -> list[str]:
        return self._named("exceeded")

    @property
    def missing(self) -> list[str]:
        return self._named("missing")

    @property
    def outcome(self) -> str:
        if self.exceeded:
            return "outside_tolerance"
        return "incomplete" if self.missing else "good_delivery"

    def as_json(self) -> dict[str, Any]:
        return {
            "outcome": self.outcome,
            "exceeded": self.exceeded,
            "missing": self.missing,
            "claim": self.claim,
            "comparisons": [{**c._asdict(), "change": exact(c.change)} for c in self.comparisons],
            "assumed": list(self.assumed),
        }


def check_outbound(
    spec: Specification, before: Mapping[str, Reading], after: Mapping[str, Reading]
) -> ToleranceResult:
    rule = spec.outbound
    rows = [_compare(spec, p, before.get(p.name), after.get(p.name)) for p in spec.parameters]
    tolerated = {tolerance.parameter for tolerance in rule.tolerances}
    if rule.total is not None:
        # What is known may already exceed an absolute total; it cannot prove a netted one.
        judged = [row for row in rows if row.parameter in tolerated]
        known = [(abs(row.change), row.harm) for row in judged if row.change is not None]
        netted, whole = rule.total_rule == "net_harm", len(known) == len(judged)
        total = abs(sum((-size if netted and not harm else size for size, harm in known), ZERO))
        status: Status = "within" if whole else "not_judged"
        if total > rule.total and (whole or not netted):
            status = "exceeded"
        change = None if status == "not_judged" else total
        rows.append(Comparison("total", "Total", "", None, None, change, f"{rule.total}", status))
    claim = any(r.status == "exceeded" and (r.harm or rule.claim_on == "any") for r in rows)
    assumed = assumed_by(spec, spec.sampling, rule)
    if rule.other_limits and 0 < len(tolerated) < len(spec.parameters):
        assumed.append(MEETS_LIMITS)
    return ToleranceResult(tuple(rows), claim, tuple(assumed))


def _figure(parameter: Parameter, reading: Reading | None) -> Decimal | None:
    """A bound gives no change to measure; a non-detect under a maximum is 0."""
    if reading is None or not isinstance(parameter, NumberParameter):
        return None
    if reading.bound and not (reading.bound == NOT_DETECTED and parameter.floor is None):
        return None
    return rounded(Decimal(reading.value), parameter.step)


def _least_change(parameter: Parameter, before: Reading | None, after: Reading | None) -> Decimal:
    """What bounds still prove: from <2 to 3.4 is at least 1.4 more."""
    assert isinstance(parameter, NumberParameter)

    def span(reading: Reading | None) -> tuple[Decimal, Decimal]:
        low, high = parameter.possible
        if (figure := _figure(parameter, reading)) is not None:
            return figure, figure
        if reading is None or reading.bound == NOT_DETECTED:
            return low, high
        edge = rounded(Decimal(reading.value), parameter.step)
        return (low, edge) if reading.bound[0] == "<" else (edge, high)

    (old_low, old_high), (new_low, new_high) = span(before), span(after)
    return max(ZERO, new_low - old_high) + min(ZERO, new_high - old_low)


def _compare(
    spec: Specification, parameter: Parameter, before: Reading | None, after: Reading | None
) -> Comparison:
    old, new = _figure(parameter, before), _figure(parameter, after)
    change = None if old is None or new is None else new - old
    texts = [shown(parameter, reading) if reading else None for reading in (before, after)]
    row = Comparison(
        parameter.name,
        parameter.label,
        parameter.unit,
        texts[0],
        texts[1],
        change,
        "",
        "not_judged",
    )
    rule = spec.outbound
    tolerance = next((t for t in rule.tolerances if t.parameter == parameter.name), None)
    if tolerance is None:
        if rule.tolerances and not rule.other_limits:
            return row
        band = judge(spec, parameter, after, None).band
        status: Status = "exceeded" if band == "reject" else "within"
        if band == "missing":
            # Where tolerances are published, a lab need test for nothing else.
            status = "not_judged" if rule.tolerances else "missing"
        return row._replace(limit=parameter.limit_text, status=status, harm=band == "reject")
    row = row._replace(limit=f"± {tolerance.points}")
    if change is None:
        change = _least_change(parameter, before, after)
        if abs(change) <= tolerance.points:
            return row._replace(status="missing")
        row = row._replace(change=change, limit=f"{row.limit}; the change is at least this")
    return row._replace(
        status="exceeded" if abs(change) > tolerance.points else "within",
        harm=change < 0 if tolerance.harm == "lower" else change > 0,
    )
