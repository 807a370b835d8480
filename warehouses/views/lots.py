"""A lot's page, and what can be done to a lot."""

from typing import Any

import django_tables2 as tables

from assaying.charts import strips
from assaying.models import Grading, Sample
from assaying.rules.readings import readings_from_json
from ncdex_delivery.accounts.models import CUSTODY, MEMBER, OFFICER, WAREHOUSE
from ncdex_delivery.contracts.models import SpecificationVersion
from ncdex_delivery.web.actions import Action, Creation
from ncdex_delivery.web.forms import ReasonForm
from ncdex_delivery.web.lists import CODE, Badge, Figure, ListPage, Number, Table, code
from ncdex_delivery.web.pages import Link, Page, link
from warehouses import filters
from warehouses.forms import actions as forms
from warehouses.models import Deposit, Document, Encumbrance, Lot, Withdrawal
from warehouses.selectors.access import gradings_for
from warehouses.selectors.stock import history
from warehouses.services import (
    corrections,
    encumbrances,
    sampling,
    snapshots,
    title,
    weighings,
    withdrawals,
)


def explained(lot: Lot, grading: Grading | None) -> dict[str, Any]:
    """Why this grade and this weight."""
    weighing = [
        step.as_json()
        for step in snapshots.weighing_steps(lot, grading.net_kg if grading else None)
    ]
    if grading is None:
        return {"steps": [*weighing, {"name": "net", "label": "Net weight", "value": lot.net_kg}]}
    spec, result = grading.specification.spec, grading.result
    bales = [readings_from_json(spec, bale["readings"]) for bale in grading.certificate.bales]
    # An earlier grading may be of a weight that has since been corrected.
    steps = [*(weighing if grading.pk == lot.grading_id else []), *result["weight_steps"]]
    return {
        "grading": grading,
        "result": result,
        "strips": strips(spec, result, bales),
        "steps": steps,
    }


class LotPage(Page):
    roles, model, title, template_name = CUSTODY, Lot, "Lot {}", "warehouses/lot.html"

    def visible(self) -> Any:
        related = ("warehouse", "holder__member", "contract", "specification", "deposit")
        return (
            super()
            .visible()
            .select_related(*related, "grading__certificate__lab", "grading__specification")
        )

    def _offered(self, *steps: tuple[str, str, tuple[str, ...], object]) -> list[Link]:
        return [
            link(label, route, self.row.pk)
            for label, route, roles, fits in steps
            if fits and self.user.role in roles
        ]

    def links(self) -> list[Link]:
        lot = self.row
        return [
            step._replace(primary=not index)
            for index, step in enumerate(
                self._offered(
                    (
                        "Draw a sample",
                        "lot-sample",
                        DrawSample.roles,
                        lot.sample_wanted == "inbound" and not lot.sample_out,
                    ),
                    (
                        "Weigh again",
                        "lot-reweigh",
                        Reweigh.roles,
                        lot.free_kg and not lot.broken and weighings.fails_only_on_quantity(lot),
                    ),
                    ("Tender", "lot-tender", (MEMBER,), not lot.obstacle()),
                    (
                        "Request a withdrawal",
                        "lot-withdraw",
                        Withdraw.roles,
                        lot.free_kg and not lot.restraint() and self.user.role == MEMBER,
                    ),
                )
            )
        ]

    def _may_pass_now(self) -> bool:
        """A tender grades it again, and a later version may take what its own rejected."""
        lot = self.row
        later = SpecificationVersion.objects.filter(
            commodity=lot.commodity, version__gt=lot.specification.version
        )
        return lot.outcome == "rejected" and later.exclude(published_at=None).exists()

    def other_steps(self) -> list[Link]:
        lot = self.row
        whole, free = not lot.commitment(), not (lot.commitment() or lot.restraint())
        testable = lot.grading_id and lot.physical_kg and not (lot.tendered or lot.sample_out)
        return self._offered(
            (
                "Record a withdrawal request",
                "lot-withdraw",
                Withdraw.roles,
                lot.free_kg and self.user.role == WAREHOUSE,
            ),
            (
                "Tender under a newer specification",
                "lot-tender",
                (MEMBER,),
                free and self._may_pass_now(),
            ),
            ("Ask for a retest or revalidation", "lot-ask", AskForSample.roles, testable),
            ("Send for retest", "lot-retest", Retest.roles, testable),
            (
                "Revalidate",
                "lot-sample",
                DrawSample.roles,
                testable and lot.sample_wanted != "inbound",
            ),
            ("Pledge", "lot-pledge", Pledge.roles, free and lot.grading_id),
            ("Transfer to another client", "lot-transfer", Transfer.roles, free),
            ("Place a hold", "lot-hold", Hold.roles, lot.physical_kg),
            ("Record eNWR number", "lot-enwr", SetEnwr.roles, lot.physical_kg),
            ("Correct the weight", "lot-correct", Correct.roles, whole),
            ("Reverse the deposit", "lot-reverse", Reverse.roles, free and not lot.broken),
        )

    def context(self) -> dict[str, Any]:
        lot, user = self.row, self.user

        def of_lot(model: Any) -> Any:
            return model.objects.visible_to(user).filter(lot=lot).order_by("-pk")

        return {
            **explained(lot, lot.grading),
            "obstacle": lot.physical_kg and lot.obstacle(),
            "other_steps": self.other_steps(),
            "deposit": Deposit.objects.visible_to(user).filter(pk=lot.deposit_id).first(),
            "samples": Sample.objects.filter(draw__lot=lot)
            .select_related("lab")
            .prefetch_related("certificates")
            .order_by("-pk"),
            "encumbrances": lot.encumbrances.filter(released_at=None),
            "documents": of_lot(Document).defer("snapshot"),
            "deliveries": lot.deliveries.visible_to(user).order_by("-pk"),
            "withdrawals": of_lot(Withdrawal),
            "ledger": lot.ledger.order_by("position"),
            "history": history(user, lot)[::-1],
        }


class GradingPage(Page):
    roles, template_name = CUSTODY, "warehouses/grading.html"

    def visible(self) -> Any:
        return gradings_for(self.user)

    def heading(self) -> str:
        return f"Grading {self.row.pk} of lot {self.row.certificate.sample.draw.lot}"

    def context(self) -> dict[str, Any]:
        lot = self.row.certificate.sample.draw.lot
        return {"lot": lot, **explained(lot, self.row)}


class LotAction(Action):
    model, fallback = Lot, "lots"


class DrawSample(LotAction, Creation):
    roles, form_class, service = (WAREHOUSE,), forms.DrawForm, sampling.draw_sample
    title, button, done = (
        "Draw a sample of lot {}",
        "Draw and code",
        "Sample {} is drawn. Print its labels.",
    )
    intro = (
        "The lab sees only the code. For a graded lot this is a revalidation, which supersedes "
        "its certificate."
    )


class Retest(LotAction, Creation):
    roles, form_class, service = (WAREHOUSE, OFFICER), forms.RetestForm, sampling.send_for_retest
    title, button, done = (
        "Send lot {} for retest",
        "Send",
        "Send the reference sample under its new code, {}.",
    )
    intro = (
        "Once accepted, the new certificate supersedes the old and the ledger is corrected. "
        "Until then the lot cannot be tendered."
    )


class AskForSample(LotAction):
    roles, form_class, service = (MEMBER, OFFICER), forms.SampleRequestForm, sampling.ask_for_sample
    title, button, done = "Have lot {} tested again", "Ask", "The warehouse has been asked."
    intro = "The new result replaces the old one, whether it is better or worse."


class Reweigh(LotAction):
    roles, form_class, service = (WAREHOUSE,), forms.WeighingForm, weighings.reweigh
    title, intro, done = (
        "Weigh lot {} again",
        "After topping it up or trimming it.",
        "The lot is now {0.outcome}.",
    )


class Correct(LotAction):
    roles, form_class, service = (
        (WAREHOUSE, OFFICER),
        forms.WeighingForm,
        corrections.correct_weight,
    )
    title, done = "Correct the weight of lot {}", "The weight is corrected."
    intro = (
        "Give what it should have been at deposit. The wrong entries stay in the ledger, with "
        "their reversals."
    )


class Reverse(LotAction):
    roles, form_class, service = (WAREHOUSE, OFFICER), ReasonForm, corrections.reverse_deposit
    title, button, done = "Reverse the deposit of lot {}", "Reverse", "The deposit is reversed."
    intro = (
        "For a lot that was entered by mistake. Its stock goes to nil and its receipt is cancelled."
    )


class Hold(LotAction):
    roles, form_class, service = (WAREHOUSE, OFFICER), ReasonForm, encumbrances.place_hold
    title, button, done = "Place a hold on lot {}", "Place hold", "The lot is under a hold."
    intro = "It cannot be tendered, settled, transferred or withdrawn until the hold is released."


class Pledge(LotAction):
    roles, form_class, service = (MEMBER,), forms.PledgeForm, encumbrances.pledge
    title, button, done = (
        "Pledge lot {}",
        "Pledge",
        "The lot is pledged, and its new receipt shows the lien.",
    )
    intro = "Only the warehouse or an officer can release it, on the lender's word."


class Release(Action):
    roles, model, form_class, service = (
        (WAREHOUSE, OFFICER),
        Encumbrance,
        ReasonForm,
        encumbrances.release,
    )
    title, button, done = "Release the {0.kind} on lot {0.lot}", "Release", "Released."
    intro = "For a pledge, cite the lender's letter."


class Transfer(LotAction):
    roles, form_class = (MEMBER, OFFICER), forms.TransferForm
    title, button, done = "Transfer lot {}", "Transfer", "Lot {0} now belongs to {0.holder}."
    intro = "Title moves at once, and only the new holder or an officer can move it back."

    def perform(self, answers: dict[str, Any]) -> Lot:
        return title.transfer(self.user, self.row, answers["client"], answers["reason"])


class SetEnwr(LotAction):
    roles, form_class, service = (WAREHOUSE,), forms.EnwrForm, title.set_enwr_number
    title, intro = (
        "eNWR number of lot {}",
        "As the repository issued it. The receipt is renewed to show it.",
    )


class Withdraw(LotAction, Creation):
    roles, form_class, service = (
        (MEMBER, WAREHOUSE),
        forms.WithdrawalForm,
        withdrawals.request_withdrawal,
    )
    title, button, done = (
        "Withdraw from lot {}",
        "Request withdrawal",
        "Withdrawal {} is requested.",
    )


class LotTable(Table):
    lot = Number("Lot")
    contract = code("Contract")
    holder = tables.Column("Client", "holder__name")
    warehouse = tables.Column()
    status = Badge()
    outcome = Badge("Grade")
    physical_kg = Figure("Physical, kg")
    credited_kg = Figure("Credited, kg")
    valid_until = tables.DateColumn(attrs=CODE)


class Lots(ListPage):
    roles, model, title = CUSTODY, Lot, "Lots"
    table_class, filter_class, related = (
        LotTable,
        filters.LotFilter,
        ("contract", "holder", "warehouse"),
    )
    empty = "No lots yet. A lot appears here once a warehouse records its deposit."
