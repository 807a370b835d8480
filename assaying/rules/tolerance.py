"""The outbound check: a withdrawal's sample against the lot's preceding certificate."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from assaying.rules.findings import PASSING, judge, verdict_on
from assaying.rules.readings import NOT_DETECTED, Reading, shown
from assaying.rules.relations import span_of, with_sums
from ncdex_delivery.contracts.rules.parameters import NumberParameter, Parameter
from ncdex_delivery.contracts.rules.specification import Specification, Tolerance, assumed_by
from ncdex_delivery.figures import ZERO, exact, plain, rounded

Status = Literal["within", "exceeded", "missing", "not_judged"]
GRAVITY: tuple[Status, ...] = ("not_judged", "within", "missing", "exceeded")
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
    before = with_sums(spec, before)
    after = with_sums(spec, after)
    rows = [_compare(spec, p, before.get(p.name), after.get(p.name)) for p in spec.parameters]
    tolerated = {tolerance.parameter for tolerance in rule.tolerances}
    if rule.total is not None:
        # What is known may already exceed an absolute total; it cannot prove a netted one.
        moving = {t.parameter: t for t in reversed(rule.tolerances) if t.on == "preceding"}
        judged = [
            _moved(row, spec.by_name[name], moving[name], before.get(name), after.get(name))
            for row in rows
            if (name := row.parameter) in moving
        ]
        known = [(abs(row.change), row.harm) for row in judged if row.change is not None]
        netted = rule.total_rule == "net_harm"
        whole = len(known) == len(judged)
        total = abs(sum((-size if netted and not harm else size for size, harm in known), ZERO))
        status: Status = "within" if whole else "not_judged"
        if total > rule.total and (whole or not netted):
            status = "exceeded"
        change = None if status == "not_judged" else total
        rows.append(Comparison("total", "Total", "", None, None, change, f"{rule.total}", status))
    claim = any(r.status == "exceeded" and (r.harm or rule.claim_on == "any") for r in rows)
    assumed = assumed_by(spec, spec.sampling, rule, *(rule.tolerances if spec.format > 1 else ()))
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
    old_low, old_high = span_of(parameter, before)
    new_low, new_high = span_of(parameter, after)
    return max(ZERO, new_low - old_high) + min(ZERO, new_high - old_low)


def _compare(
    spec: Specification, parameter: Parameter, before: Reading | None, after: Reading | None
) -> Comparison:
    old = _figure(parameter, before)
    new = _figure(parameter, after)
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
    own = [tolerance for tolerance in rule.tolerances if tolerance.parameter == parameter.name]
    moving = next((tolerance for tolerance in own if tolerance.on == "preceding"), None)
    passing = next((tolerance for tolerance in own if tolerance.on != "preceding"), None)
    tests = []
    if moving:
        tests.append(_moved(row, parameter, moving, before, after))
    if passing:
        tests.append(_passed(row, parameter, passing, before, after))
    if not own and (rule.other_limits or not rule.tolerances):
        tests.append(_against_limit(row, spec, parameter, after))
    if parameter.name in rule.must_keep_price:
        tests.append(_kept_price(row, spec, parameter, before, after))
    if len(tests) < 2:
        return tests[0] if tests else row
    worst = max(tests, key=lambda test: (GRAVITY.index(test.status), test.harm))
    return worst._replace(limit="; ".join(test.limit for test in tests))


def _against_limit(
    row: Comparison, spec: Specification, parameter: Parameter, after: Reading | None
) -> Comparison:
    band = judge(spec, parameter, after, None).band
    status: Status = "exceeded" if band == "reject" else "within"
    if band == "missing":
        # Where tolerances are published, a lab need test for nothing else.
        status = "not_judged" if spec.outbound.tolerances else "missing"
    return row._replace(limit=parameter.limit_text, status=status, harm=band == "reject")


def _moved(
    row: Comparison,
    parameter: Parameter,
    tolerance: Tolerance,
    before: Reading | None,
    after: Reading | None,
) -> Comparison:
    row, change = row._replace(limit=f"± {tolerance.points}"), row.change
    if change is None:
        change = _least_change(parameter, before, after)
        if abs(change) <= tolerance.points:
            return row._replace(status="missing")
        row = row._replace(change=change, limit=f"{row.limit}; the change is at least this")
    return row._replace(
        status="exceeded" if abs(change) > tolerance.points else "within",
        harm=change < 0 if tolerance.harm == "lower" else change > 0,
    )


def _passed(
    row: Comparison,
    parameter: Parameter,
    tolerance: Tolerance,
    before: Reading | None,
    after: Reading | None,
) -> Comparison:
    """A lot that came in beyond its basis was priced there, so its allowance starts there."""
    assert isinstance(parameter, NumberParameter)
    parameter.require_a_month()
    floor = parameter.floor
    ceiling = parameter.ceiling
    points = tolerance.points
    strict_floor = parameter.above is not None
    strict_ceiling = parameter.below is not None
    if tolerance.on == "basis":
        came_in = _figure(parameter, before)
        lowest, highest = parameter.passing
        # Never from beyond the limit, or each outbound result could carry the next one further.
        edges = [] if came_in is None else [min(max(came_in, lowest), highest)]
        if parameter.par_min is not None and parameter.band(lowest) == "discount":
            floor = min([parameter.par_min, *edges])
            strict_floor = False
        if parameter.par_max is not None and parameter.band(highest) == "discount":
            ceiling = max([parameter.par_max, *edges])
            strict_ceiling = False
    limits: dict[str, Any] = {}
    working = []
    if floor is not None:
        limits["above" if strict_floor else "min"] = floor - points
        working.append(f"{plain(floor)} − {plain(points)}")
    if ceiling is not None:
        limits["below" if strict_ceiling else "max"] = ceiling + points
        working.append(f"{plain(ceiling)} + {plain(points)}")
    widened = parameter.with_limits_alone(limits)
    band = verdict_on(widened, after)
    status: Status = (
        "exceeded" if band == "reject" else "missing" if band == "missing" else "within"
    )
    limit = f"{widened.limit_text} ({', '.join(working)})"
    return row._replace(limit=limit, status=status, harm=band == "reject")


def _kept_price(
    row: Comparison,
    spec: Specification,
    parameter: Parameter,
    before: Reading | None,
    after: Reading | None,
) -> Comparison:
    old, new = (judge(spec, parameter, reading, None) for reading in (before, after))
    row = row._replace(limit="no lower price than before")
    if old.band not in PASSING or new.band == "missing":
        return row
    fell = new.band == "reject" or new.is_cheaper_than(old)
    return row._replace(status="exceeded" if fell else "within", harm=fell)
