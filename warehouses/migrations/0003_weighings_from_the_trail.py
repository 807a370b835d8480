"""Gives stored lots the records that they now stand on, from their audit trail and ledger.

No weight, grading, ledger entry or audit entry changes.
"""

import tomllib
from decimal import Decimal
from functools import cache
from typing import Any

from django.db import migrations

BATCH = 500
ASKED = {"lot.retest_requested": "retest", "lot.revalidation_requested": "revalidation"}


def net_kg(weighing: Any) -> Any:
    return weighing.gross_kg - weighing.tare_kg - weighing.others_kg - weighing.packaging_kg


@cache
def adjusted_by(source: str) -> str:
    weight = tomllib.loads(source.removeprefix("\ufeff")).get("weight", {})
    return str(weight.get("parameter", ""))


class History:
    """One lot's trail, read in order."""

    def __init__(self, apps: Any, lot: Any) -> None:
        self.apps, self.lot = apps, lot
        self.state: dict[str, Any] = {}
        self.weighing: Any = None
        self.weighings: list[Any] = []
        self.graded: dict[int, Any] = {}
        self.asked: Any = None

    def rows(self, label: str) -> Any:
        return self.apps.get_model(label).objects

    def organisation_of(self, entry: Any) -> Any:
        """That of whoever acted, as it was then. People change jobs."""
        later = self.rows("accounts.AuditEntry").filter(
            chain="accounts", action="user.saved", subject=entry.actor, pk__gt=entry.pk
        )
        for change in later.order_by("pk"):
            if change.before.get("organisation"):
                return change.before["organisation"]
        return self.rows("accounts.User").get(username=entry.actor).organisation_id

    def read(self) -> None:
        trail = self.rows("accounts.AuditEntry").filter(chain=f"lot:{self.lot.pk}")
        for entry in trail.order_by("position"):
            self.state |= entry.after
            details = entry.after.get("details", {})
            if entry.action in ("lot.deposited", "lot.reweighed", "lot.corrected"):
                self.weigh(entry)
            elif entry.action == "delivery.tendered":
                delivery = self.rows("warehouses.Delivery").filter(pk=details["delivery"])
                delivery.update(weighing=self.weighing)
            elif entry.action in ("lot.held", "lot.pledged"):
                placed = self.rows("warehouses.Encumbrance").filter(pk=details["encumbrance"])
                placed.update(owner=self.organisation_of(entry))
            elif entry.action in ASKED:
                self.asked = self.ordered_by_an_officer(entry, ASKED[entry.action]) or self.asked
            elif entry.action == "lot.sampled" and entry.after.get("sample_out") == "retest":
                self.asked = self.ordered_by_an_officer(entry, "retest") or self.asked
            elif entry.action == "lot.graded":
                self.asked = None
            if "grading" in details:
                self.grade(details["grading"], entry.action != "delivery.supplemented")
        self.finish()

    def ordered_by_an_officer(self, entry: Any, purpose: str) -> dict[str, Any] | None:
        exchange = self.rows("accounts.Organisation").filter(role="officer")
        if exchange.filter(pk=self.organisation_of(entry)).exists():
            return {"purpose": purpose, "reason": entry.reason, "at": entry.at}
        return None

    def weigh(self, entry: Any) -> None:
        deposit, last, weighed = self.lot.deposit, self.weighing, Decimal(self.state["weighed_kg"])
        figures: dict[str, Any] = {"gross_kg": weighed}
        on_truck = {
            "vehicle": deposit.vehicle,
            "gross_kg": deposit.gross_kg,
            "tare_kg": deposit.tare_kg,
            "others_kg": deposit.gross_kg - deposit.tare_kg - weighed,
        }
        if last is None:
            figures = on_truck | {"kind": "opening" if deposit.opening_stock else "gate"}
        elif entry.action == "lot.reweighed":
            figures |= {"kind": "again", "follows": last}
        else:
            if last.vehicle and "weighed_kg" not in entry.after:
                figures = on_truck
            figures |= {"kind": last.kind, "follows": last.follows, "corrects": last}
            figures["moisture_from_id"] = last.moisture_from_id
        self.weighing = self.rows("warehouses.Weighing").create(
            lot=self.lot,
            packaging_kg=Decimal(self.state["packaging_kg"]),
            packages=self.state["packages"],
            reason=entry.reason,
            by=self.rows("accounts.User").get(username=entry.actor),
            at=entry.at,
            **figures,
        )
        self.weighings.append(self.weighing)

    def grade(self, pk: int, is_the_lots: bool) -> None:
        if pk in self.graded:
            return
        grading = self.rows("assaying.Grading").select_related("certificate").get(pk=pk)
        if not is_the_lots:
            alike = [each for each in self.weighings if net_kg(each) == grading.net_kg]
            self.graded[pk] = grading, alike[-1] if alike else self.weighing
            return
        self.graded[pk] = grading, self.weighing
        parameter, source = adjusted_by(grading.specification.source), grading.certificate
        earlier = grading.inputs["weighed_with"]
        if earlier and (not parameter or parameter in earlier):
            results = self.rows("assaying.Certificate").filter(sample__draw__lot=self.lot)
            accepted = results.exclude(status="returned").order_by("pk")
            source = next(each for each in accepted if each.readings == earlier)
        if not parameter or parameter in source.readings:
            self.weighing.moisture_from_id = source.pk
            self.weighing.save(update_fields=["moisture_from"])

    def finish(self) -> None:
        lot = self.lot
        for pk, (grading, weighing) in self.graded.items():
            # A correction that left the net weight as it was made no new grading.
            used = self.weighing if pk == lot.grading_id else weighing
            self.rows("warehouses.GradedWeighing").create(
                grading=grading, lot=lot, weighing=used, gone_kg=net_kg(used) - grading.net_kg
            )
        self.rows("warehouses.Lot").filter(pk=lot.pk).update(weighing=self.weighing)
        if self.asked:
            self.rows("warehouses.SampleOrder").create(lot=lot, **self.asked)
        if len(self.weighings) > 1:  # a delivery now follows only the weighing that it was made on
            delivered = lot.deliveries.filter(status="settled").values("contract")
            self.rows("contracts.Contract").filter(pk__in=delivered).update(review_due=True)


def record_losses(apps: Any) -> None:
    entries = apps.get_model("warehouses.LedgerEntry").objects.filter(kind="storage")
    for entry in list(entries.order_by("pk")):
        passes = apps.get_model("warehouses.GatePass").objects
        gate_pass = passes.get(pk=int(entry.reference.removeprefix("GP-")))
        apps.get_model("warehouses.Loss").objects.create(
            lot_id=entry.lot_id,
            member_id=gate_pass.withdrawal.member_id,
            gate_pass=gate_pass,
            date=entry.date,
            lost_kg=-entry.physical_kg,
            reason=gate_pass.document.snapshot["reason"],
            reversed=gate_pass.reversed,
        )


def forwards(apps: Any, schema_editor: Any) -> None:
    lots = apps.get_model("warehouses.Lot").objects.select_related("deposit").order_by("pk")
    last = 0
    while batch := list(lots.filter(pk__gt=last)[:BATCH]):
        for lot in batch:
            History(apps, lot).read()
        last = batch[-1].pk
    record_losses(apps)
    for claim in list(apps.get_model("warehouses.Claim").objects.select_related("withdrawal")):
        claim.lot_id, claim.client_id = claim.withdrawal.lot_id, claim.withdrawal.client_id
        claim.quantity_kg = claim.withdrawal.quantity_kg
        claim.save(update_fields=["lot", "client", "quantity_kg"])


class Migration(migrations.Migration):
    dependencies = [("warehouses", "0002_weighings_and_standing")]
    operations = [migrations.RunPython(forwards)]
