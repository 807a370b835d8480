"""Readings that arrive as text, from a form or the API, and what-if grading of them."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from assaying.labfiles import parse_gate_fact, parse_reading
from assaying.rules.grading import Grader
from assaying.rules.readings import Bale, Reading, combine_bales
from assaying.rules.relations import doubts_about_parts, impossibilities
from assaying.services.certificates import Draft
from ncdex_delivery import clock
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules, schedule_of
from ncdex_delivery.errors import InputError, Problem

T = TypeVar("T")
Texts = Mapping[str, str | None]


def _parse(
    known: Mapping[str, Any],
    texts: Texts,
    parse: Callable[[Any, str], T | None],
    row: int | None = None,
) -> dict[str, T]:
    parsed = {}
    problems = []
    for name, text in texts.items():
        try:
            if name not in known:
                raise InputError(f"This is not one of: {', '.join(known)}.")
            if (value := parse(known[name], text or "")) is not None:
                parsed[name] = value
        except InputError as error:
            problems.append(Problem(error.problems[0].message, name, row))
    if problems:
        raise InputError(problems)
    return parsed


def typed_draft(
    spec: Specification, sample: str, readings: Texts, bales: Sequence[Texts] = (), **details: Any
) -> Draft:
    """With `bales`, `readings` holds only what was measured for the lot as a whole."""
    draft = Draft(spec, sample, _parse(spec.measured, readings, parse_reading), **details)
    if bales:
        if spec.sampling.rows != "many":
            raise InputError(f"A certificate for {spec.name} has one set of readings.", "bales")
        draft.bales = [
            Bale(str(n), _parse(spec.measured, bale, parse_reading, n))
            for n, bale in enumerate(bales, 1)
        ]
        combined: dict[str, Reading]
        combined, draft.warnings = combine_bales(spec, draft.bales)
        if twice := sorted(combined.keys() & draft.readings.keys()):
            raise InputError("This is given both for the lot and for its bales.", twice[0])
        draft.readings = {**combined, **draft.readings}
    rows: list[tuple[int | None, Mapping[str, Reading]]] = [
        (n, bale.readings) for n, bale in enumerate(draft.bales, 1)
    ]
    for row, given in [*rows, (None, draft.readings)]:
        if problems := [Problem(why, name, row) for name, why in impossibilities(spec, given)]:
            raise InputError(problems)
    draft.warnings += doubts_about_parts(spec, draft.readings)
    return draft


def grader_for(commodity: str, month: str = "", on: date | None = None) -> Grader:
    rules = Rules()
    on = on or clock.today()
    if not 2000 <= on.year < 2099:
        raise InputError(f"{on} is not in this century.", "on")
    contract = rules.peek(commodity, month or rules.nearest_month(commodity, on))
    spec = rules.version(contract, on).spec
    return Grader(spec, contract.month, on, schedule_of(contract, spec))


def what_if(
    grader: Grader,
    readings: Texts,
    net_kg: Decimal | None = None,
    gate_facts: Texts | None = None,
    bales: Sequence[Texts] = (),
) -> dict[str, Any]:
    draft = typed_draft(grader.spec, "", readings, bales)
    facts = _parse(
        {fact.name: fact for fact in grader.spec.gate_facts}, gate_facts or {}, parse_gate_fact
    )
    grade = grader.grade(draft.readings, net_kg, facts)
    return {**grade.as_json(), "contract": grader.month, "warnings": draft.warnings}
