"""What can be done to a lot."""

from typing import Any, ClassVar

from django.urls import reverse

from ncdex_delivery.accounts.models import CUSTODY, OFFICER, WAREHOUSE
from ncdex_delivery.figures import kilograms
from ncdex_delivery.web.actions import Action, Creation
from ncdex_delivery.web.forms import ReasonForm
from ncdex_delivery.web.pages import Link, link
from warehouses import standing
from warehouses.forms import actions as forms
from warehouses.forms.withdrawals import WithdrawalForm
from warehouses.models import (
    ClientCorrection,
    Encumbrance,
    Lot,
    Weighing,
)
from warehouses.services import (
    client_corrections,
    corrections,
    encumbrances,
    grading,
    losses,
    sampling,
    splits,
    title,
    weighings,
    withdrawals,
)
from warehouses.services.deposits import LotEntry
from warehouses.views.weights import WithLotGroups


class LotAction(Action):
    """`action` names it in the lot's standing, which says who may take it, and when."""

    model, fallback = Lot, "lots"
    action: ClassVar[str]

    def __init_subclass__(cls) -> None:
        cls.roles = standing.ACTIONS[cls.action].roles

    def context(self) -> dict[str, Any]:
        return {"obstacle": standing.why_not(self.row, self.action, self.user.role)}


class DrawSample(LotAction, Creation):
    action, form_class, service = "sample", forms.DrawForm, sampling.draw_sample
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
    action, form_class, service = "retest", forms.RetestForm, sampling.send_for_retest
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
    action, form_class, service = (
        "ask_revalidation",
        forms.SampleRequestForm,
        sampling.ask_for_sample,
    )
    title, button, done = "Have lot {} tested again", "Ask", "The warehouse has been asked."
    intro = "The new result replaces the old one, whether it is better or worse."


class Reweigh(LotAction):
    action, form_class, service = "reweigh", forms.WeighingForm, weighings.reweigh
    title, intro, done = (
        "Weigh lot {} again",
        "After topping it up, or taking off a small trim that goes back to the depositor.",
        "The lot is now {0.outcome}.",
    )
    asks_to_confirm = True


class Correct(LotAction):
    action, form_class, service = "correct", forms.WeighingForm, corrections.correct_weight
    title, done = "Correct the weight of lot {}", "The weight is corrected."
    intro = (
        "Give what its latest weighing should have been. The wrong figures stay on record. If the "
        "truck's gross or tare was mistyped, correct that instead, so that the receipt shows it."
    )
    asks_to_confirm = True

    def links(self) -> list[Link]:
        if self.row.weighing.kind != Weighing.Kind.GATE:
            return []
        return [link("Correct the gross or tare", "deposit-correct", self.row.deposit_id)]


class Split(LotAction, WithLotGroups):
    action, form_class = "split", forms.SplitForm
    title, button, done = (
        "Split lot {}",
        "Split",
        "The lot is split. Mark each stack with its number.",
    )

    @property
    def intro(self) -> str:  # type: ignore[override]
        lot = self.row
        return (
            f"It has {lot.packages} packages, and weighs {kilograms(lot.weighed_kg)} with "
            f"{kilograms(lot.packaging_kg)} of packaging. Give each new lot; what is left stays as "
            f"{lot}. All are graded on its certificate, if it has one."
        )

    def perform(self, answers: dict[str, Any]) -> list[Lot]:
        entries = [LotEntry(**entry) for entry in self.form.of_each_lot()]
        return splits.split(self.user, self.row, entries, answers["reason"], self.confirmed)


class UndoSplit(LotAction):
    action, form_class, service = "undo_split", ReasonForm, splits.undo_split
    title, button, done = "Undo the split of lot {}", "Undo the split", "The lot is whole again."
    intro = "The lots of its latest split go back into it, and their receipts are cancelled."


class CorrectClient(LotAction):
    action, form_class, service = (
        "correct_client",
        forms.ClientForm,
        client_corrections.correct_client,
    )
    title, button, done = (
        "Correct the client of lot {}",
        "Correct the client",
        "Correction {0} is recorded.",
    )
    intro = (
        "The lot keeps its grade. It goes to the right client once the present one's member or an "
        "officer agrees, and cannot move until then."
    )


class DecideClient(Action):
    roles, model, form_class, service = (
        CUSTODY,
        ClientCorrection,
        forms.ClientDecisionForm,
        client_corrections.decide_client,
    )
    title, button, done, fallback = (
        "Whose is lot {0.lot}?",
        "Decide",
        "The correction is {0.status}.",
        "lots",
    )

    @property
    def intro(self) -> str:  # type: ignore[override]
        row = self.row
        return (
            f"It was entered for {row.wrong}, and the warehouse says that it is {row.right}'s: "
            f"{row.reason}"
        )

    def back(self) -> str:
        still = Lot.objects.visible_to(self.user).filter(pk=self.row.lot_id).exists()
        return super().back() if still else reverse(self.fallback)


class AnswerChecks(LotAction):
    action, form_class, service = "answer_checks", forms.GateChecksForm, grading.answer_gate_checks
    title, done = "Gate checks of lot {}", "The answers are recorded."
    intro = "Look at the goods before you answer. Only an officer can change an answer afterwards."


class LetGradeStand(LotAction):
    action, form_class, service = "let_grade_stand", ReasonForm, sampling.let_grade_stand
    title, button, done = (
        "Let the grade of lot {} stand",
        "Let it stand",
        "The lot is no longer in doubt.",
    )
    intro = "It can then be delivered on its present grade, with no further test."


class WriteOff(LotAction):
    action, form_class, service = "write_off", forms.WriteOffForm, losses.write_off
    title, button, done = "Write off lot {}", "Write off", "The weight is written off."

    @property
    def intro(self) -> str:  # type: ignore[override]
        return (
            "For goods that are destroyed or missing. The books have "
            f"{kilograms(self.row.physical_kg)}. "
            "A loss beyond the allowance opens the holder's claim. What is left of a lot can be "
            "withdrawn, but not tendered."
        )


class Reverse(LotAction):
    action, form_class, service = "reverse", ReasonForm, corrections.reverse_deposit
    title, button, done = "Reverse the deposit of lot {}", "Reverse", "The deposit is reversed."
    intro = (
        "For a lot that was entered by mistake. Its stock goes to nil and its receipt is cancelled."
    )


class Hold(LotAction):
    action, form_class, service = "hold", ReasonForm, encumbrances.place_hold
    title, button, done = "Place a hold on lot {}", "Place hold", "The lot is under a hold."
    intro = "It cannot be tendered, settled, transferred or withdrawn until the hold is released."


class Pledge(LotAction):
    action, form_class, service = "pledge", forms.PledgeForm, encumbrances.pledge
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
    action, form_class = "transfer", forms.TransferForm
    title, button, done = "Transfer lot {}", "Transfer", "Lot {0} now belongs to {0.holder}."
    intro = "Title moves at once, and only the new holder or an officer can move it back."

    def perform(self, answers: dict[str, Any]) -> Lot:
        return title.transfer(self.user, self.row, answers["client"], answers["reason"])


class SetEnwr(LotAction):
    action, form_class, service = "enwr", forms.EnwrForm, title.set_enwr_number
    title, intro = (
        "eNWR number of lot {}",
        "As the repository issued it. The receipt is renewed to show it.",
    )


class Withdraw(LotAction, Creation):
    action, form_class, service = (
        "withdraw",
        WithdrawalForm,
        withdrawals.request_withdrawal,
    )
    title, button, done = (
        "Withdraw from lot {}",
        "Request withdrawal",
        "Withdrawal {} is requested.",
    )
