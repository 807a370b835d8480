"""Grading a lot on its weighing, and the gate checks that go into that."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from assaying.labfiles import parse_gate_fact
from assaying.models import Certificate, Grading
from assaying.rules.inputs import grading_inputs
from assaying.services.samples import grading_of
from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import OFFICER, User
from ncdex_delivery.contracts.models import Contract, SpecificationVersion
from ncdex_delivery.contracts.rules.parameters import GateFact
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules, schedule_of
from ncdex_delivery.db.prepared import attach
from ncdex_delivery.db.saving import insert_all, update_all
from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.figures import ZERO, to_kg
from warehouses.models import GatePass, GradedWeighing, Lot
from warehouses.services.ledger import settle_credits
from warehouses.services.losses import lost_so_far
from warehouses.services.lots import changing, locked_for
from warehouses.services.results import moisture_after


def gone_kg(lot: Lot) -> Decimal:
    """What has left by the gate or been lost in store."""
    passes = GatePass.objects.filter(withdrawal__lot=lot, reversed=False)
    return sum((each.net_kg for each in passes), lost_so_far(lot))


def _left_out_kg(lot: Lot, spec: Specification) -> Decimal:
    """A remainder is graded as a lot of its own, where the specification lets it be one."""
    remainder = lot.broken and lot.physical_kg and spec.part_withdrawal.remainder_deliverable
    return gone_kg(lot) if remainder else ZERO


def inputs_for(
    lot: Lot, certificate: Certificate, contract: Contract, version: SpecificationVersion
) -> dict[str, Any]:
    assert lot.weighing is not None
    spec = version.spec
    moisture = lot.weighing.moisture_from
    if certificate.status == Certificate.Status.SUBMITTED:  # as it would be, if accepted
        moisture = moisture_after(lot, certificate)
    counts = {fact.name: str(lot.packages) for fact in spec.gate_facts if fact.kind == "count"}
    return grading_inputs(
        contract.month,
        clock.today(),
        to_kg(lot.weighing.net_kg - _left_out_kg(lot, spec)),
        lot.gate_facts | counts,
        schedule_of(contract, spec),
        moisture.readings if moisture and moisture != certificate else None,
    )


def regrade(
    lot: Lot,
    details: dict[str, Any],
    certificate: Certificate | None = None,
    *,
    reweighed: bool = False,
) -> None:
    """Grade the lot under its contract and version, and bring its credited weight into line.

    With `reweighed`, the certificate's own moisture goes with the lot's weighing.
    """
    certificate = certificate or (lot.grading.certificate if lot.grading else None)
    if certificate is None:
        return
    if reweighed:
        set_moisture({lot: certificate})
    regrade_each({lot: certificate}, {lot: details})


def regrade_each(
    certificates: Mapping[Lot, Certificate], details: Mapping[Lot, dict[str, Any]]
) -> None:
    attach([lot.weighing for lot in certificates], "moisture_from", certificates.values())
    gradings = {lot: _grading(lot, certificate) for lot, certificate in certificates.items()}
    fresh = {lot: grading for lot, grading in gradings.items() if grading is not lot.grading}
    insert_all(list(fresh.values()))
    weighed = []
    for lot, grading in fresh.items():
        gone = _left_out_kg(lot, lot.specification.spec)
        weighed.append(
            GradedWeighing(grading=grading, lot=lot, weighing=lot.weighing, gone_kg=gone)
        )
        details[lot].update(grading=grading.pk, grading_digest=grading.content_digest())
        lot.grading = grading
    insert_all(weighed)
    settle_credits({lot: f"Grading {lot.grading_id}, {lot.specification}" for lot in gradings})


def _grading(lot: Lot, certificate: Certificate) -> Grading:
    inputs = inputs_for(lot, certificate, lot.contract, lot.specification)
    same = (
        lot.grading if lot.grading and lot.grading.weighed.weighing_id == lot.weighing_id else None
    )
    return grading_of(certificate, lot.contract, lot.specification, inputs, same)


def set_moisture(sources: Mapping[Lot, Certificate | None]) -> None:
    """Whose moisture goes with each lot's weighing."""
    changed = []
    for lot, certificate in sources.items():
        assert lot.weighing is not None
        if lot.weighing.moisture_from != certificate:
            lot.weighing.moisture_from = certificate
            changed.append(lot.weighing)
    update_all(changed, ["moisture_from"])


def gate_checks_of(lot: Lot, rules: Rules) -> dict[str, GateFact]:
    """Those of its own version, and of every later one that it might be tendered under."""
    return {
        fact.name: fact
        for spec in rules.rulebook.versions_of(lot.commodity)
        for fact in spec.gate_facts
        if fact.kind != "count" and spec.version >= lot.specification.version
    }


def read_gate_facts(
    asked: Mapping[str, GateFact], given: Mapping[str, str | None]
) -> tuple[dict[str, str], list[Problem]]:
    facts = {}
    unknown = given.keys() - asked.keys()
    problems = [
        Problem(f"'{name}' is not one of {', '.join(asked)}.", "gate_facts") for name in unknown
    ]
    for name, fact in asked.items():
        try:
            answer = parse_gate_fact(fact, given.get(name) or "")
        except InputError as error:
            problems += error.problems
            continue
        if answer is None:
            problems.append(Problem(f"Answer the gate check '{fact.label}'.", name))
        else:
            facts[name] = answer
    return facts, problems


@transaction.atomic
def answer_gate_checks(
    user: User, lot: Lot, gate_facts: Mapping[str, str], reason: str = ""
) -> Lot:
    """For a check that a later version added. Only an officer changes an answer once given."""
    lot = locked_for(user, lot, "answer_checks")
    checks = gate_checks_of(lot, Rules())
    if unknown := sorted(gate_facts.keys() - checks.keys()):
        raise InputError(f"'{unknown[0]}' is not one of {', '.join(checks)}.", "gate_facts")
    facts, problems = read_gate_facts({name: checks[name] for name in gate_facts}, gate_facts)
    if problems:
        raise InputError(problems)
    if facts.items() <= lot.gate_facts.items():
        raise InputError("Give an answer that is new.", "gate_facts")
    if any(lot.gate_facts.get(name, answer) != answer for name, answer in facts.items()):
        if user.role != OFFICER:
            raise PermissionDenied("Only an officer may change an answer that was given.")
        reason = audit.given(reason)
    with changing(user, lot, "lot.checks_answered", "Gate checks answered", reason) as details:
        lot.gate_facts = lot.gate_facts | facts
        regrade(lot, details)
    return lot
