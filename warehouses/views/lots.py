"""The list of lots, and a lot's page."""

from functools import cached_property
from typing import Any, NamedTuple

import django_tables2 as tables
from django.db.models import Q

from assaying.charts import strips
from assaying.models import Grading, Sample
from assaying.rules.readings import readings_from_json
from ncdex_delivery.accounts.models import CUSTODY, MEMBER, OFFICER, WAREHOUSE
from ncdex_delivery.contracts.models import SpecificationVersion, spec_of
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.web.lists import CODE, Badge, Figure, Grade, ListPage, Number, Table, code
from ncdex_delivery.web.pages import Link, Page, first_as_primary, link
from warehouses import filters, standing
from warehouses.models import ClientCorrection, Deposit, Document, GatePass, Lot
from warehouses.selectors.access import gradings_for
from warehouses.selectors.stock import history
from warehouses.services import snapshots
from warehouses.services.flags import lacks_readings
from warehouses.services.grading import gate_checks_of
from warehouses.services.lots import RELATED
from warehouses.services.results import worse_results


def explained(lot: Lot, grading: Grading | None) -> dict[str, Any]:
    """Why this grade and this weight."""
    if grading is None:
        weighing = [step.as_json() for step in snapshots.weighing_steps(lot)]
        return {"steps": [*weighing, {"name": "net", "label": "Net weight", "value": lot.net_kg}]}
    spec = spec_of(grading)
    result = grading.result
    bales = [readings_from_json(spec, bale["readings"]) for bale in grading.certificate.bales]
    return {
        "grading": grading,
        "result": result,
        "strips": strips(spec, result, bales),
        "steps": [*snapshots.graded_steps(grading), *result["weight_steps"]],
    }


class Offer(NamedTuple):
    """A step that is shown if the lot's standing allows its action, and it is of use."""

    label: str
    route: str
    action: str
    of_use: object = True


class LotPage(Page):
    roles = CUSTODY
    model = Lot
    title = "Lot {}"
    template_name = "warehouses/lot.html"

    def visible(self) -> Any:
        graded = (
            "grading__certificate__lab",
            "grading__specification",
            "grading__weighed__weighing",
        )
        return super().visible().select_related(*RELATED, *graded)

    @cached_property
    def allowed(self) -> set[str]:
        found = standing.standing(self.row, self.user.role) if self.row.physical_kg else {}
        return {action for action, refusal in found.items() if refusal is None}

    @cached_property
    def unanswered(self) -> list[str]:
        checks = gate_checks_of(self.row, Rules()) if self.row.physical_kg else {}
        return [fact.label for name, fact in checks.items() if name not in self.row.gate_facts]

    def _offered(self, *offers: Offer) -> list[Link]:
        return [
            link(label, route, self.row.pk)
            for label, route, action, of_use in offers
            if of_use and action in self.allowed
        ]

    @property
    def oversize(self) -> bool:
        quantity = self.row.specification.spec.quantity
        return bool(quantity and self.row.net_kg > quantity.limits[1])

    def links(self) -> list[Link]:
        lot = self.row
        role = self.user.role
        offered = self._offered(
            Offer("Draw a sample", "lot-sample", "sample", lacks_readings(lot)),
            Offer("Split", "lot-split", "split", self.oversize),
            Offer("Weigh again", "lot-reweigh", "reweigh"),
            Offer("Answer gate checks", "lot-checks", "answer_checks", self.unanswered),
            Offer("Let the grade stand", "lot-let-stand", "let_grade_stand"),
            Offer("Tender", "lot-tender", "tender"),
            Offer("Request a withdrawal", "lot-withdraw", "withdraw", role == MEMBER),
        )
        return first_as_primary(offered)

    def _may_pass_now(self) -> bool:
        """A tender grades it again, and a later version may take what its own rejected."""
        lot = self.row
        later = SpecificationVersion.objects.filter(
            commodity=lot.commodity, version__gt=lot.specification.version
        )
        return lot.outcome == "rejected" and later.exclude(published_at=None).exists()

    def other_steps(self) -> list[Link]:
        lot = self.row
        role = self.user.role
        newer = role == MEMBER and self._may_pass_now()
        return self._offered(
            Offer("Record a withdrawal request", "lot-withdraw", "withdraw", role == WAREHOUSE),
            Offer("Tender under a newer specification", "lot-tender", "transfer", newer),
            Offer("Ask for a retest or revalidation", "lot-ask", "ask_revalidation"),
            Offer("Send for retest", "lot-retest", "retest"),
            Offer("Revalidate", "lot-sample", "sample", not lacks_readings(lot)),
            Offer("Pledge", "lot-pledge", "pledge"),
            Offer("Transfer to another client", "lot-transfer", "transfer"),
            Offer("Place a hold", "lot-hold", "hold"),
            Offer("Record eNWR number", "lot-enwr", "enwr"),
            Offer("Split", "lot-split", "split", not self.oversize),
            Offer("Undo the split", "lot-undo-split", "undo_split"),
            Offer("Correct the weight", "lot-correct", "correct"),
            Offer("Correct the client", "lot-client", "correct_client"),
            Offer(
                "Correct a gate check",
                "lot-checks",
                "answer_checks",
                role == OFFICER and lot.gate_facts,
            ),
            Offer("Reverse the deposit", "lot-reverse", "reverse"),
            Offer("Write off", "lot-write-off", "write_off"),
        )

    def context(self) -> dict[str, Any]:
        lot = self.row
        user = self.user

        def seen(rows: Any) -> Any:
            return rows.visible_to(user).order_by("-pk")

        passes = GatePass.objects.filter(withdrawal__lot=lot).values("document")
        return {
            **explained(lot, lot.grading),
            "obstacle": lot.physical_kg and standing.obstacle(lot),
            "worse_results": worse_results(lot) if lot.doubted else [],
            "orders": lot.orders.filter(ended_at=None) if lot.doubted else [],
            "question": seen(
                lot.client_corrections.filter(status=ClientCorrection.Status.ASKED)
            ).first(),
            "other_steps": self.other_steps(),
            "deposit": seen(Deposit.objects.filter(pk=lot.deposit_id)).first(),
            "kin": seen(
                Lot.objects.filter(Q(pk=lot.split_from_id) | Q(split_from=lot, reversed=False))
            ),
            "samples": Sample.objects.filter(draw__lot=lot)
            .select_related("lab")
            .prefetch_related("certificates")
            .order_by("-pk"),
            "encumbrances": [
                (each, each.may_be_released_by(user))
                for each in lot.encumbrances.filter(released_at=None).select_related("owner")
            ],
            "documents": seen(
                Document.objects.filter(pk__in=lot.documents.values("pk").union(passes))
            ).defer("snapshot"),
            "deliveries": seen(lot.deliveries),
            "withdrawals": seen(lot.withdrawals),
            "claims": seen(lot.claims),
            "write_offs": seen(lot.losses.filter(gate_pass=None, reversed=False)),
            "weighings": lot.weighings.select_related("correction", "moisture_from").order_by("pk"),
            "ledger": lot.ledger.order_by("position"),
            "history": history(user, lot)[::-1],
        }


class GradingPage(Page):
    roles = CUSTODY
    template_name = "warehouses/grading.html"

    def visible(self) -> Any:
        return gradings_for(self.user)

    def heading(self) -> str:
        return f"Grading {self.row.pk} of lot {self.row.weighed.lot}"

    def context(self) -> dict[str, Any]:
        lot = self.row.weighed.lot
        return {"lot": lot, **explained(lot, self.row)}


class LotTable(Table):
    lot = Number("Lot")
    contract = code("Contract")
    holder = tables.Column("Client", "holder__name")
    warehouse = tables.Column()
    status = Badge()
    outcome = Grade("Grade")
    physical_kg = Figure("Physical, kg")
    credited_kg = Figure("Credited, kg")
    valid_until = tables.DateColumn(attrs=CODE)


class Lots(ListPage):
    roles = CUSTODY
    model = Lot
    title = "Lots"
    table_class = LotTable
    filter_class = filters.LotFilter
    related = ("contract", "holder", "warehouse")
    empty = "No lots yet. A lot appears here once a warehouse records its deposit."

    def batches(self) -> list[Link]:
        steps = (
            ("Draw samples", "lots-sample", (WAREHOUSE,)),
            ("Tender", "lots-tender", (MEMBER,)),
            ("Print receipts", "lots-receipts", CUSTODY),
            ("Print stack cards", "lots-cards", (WAREHOUSE, OFFICER)),
            ("Request withdrawals", "lots-withdraw", (WAREHOUSE, MEMBER)),
        )
        return [link(label, route) for label, route, roles in steps if self.user.role in roles]
