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
from warehouses.models import ClientCorrection, Encumbrance, Lot, Weighing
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

    model = Lot
    fallback = "lots"
    action: ClassVar[str]

    def __init_subclass__(cls) -> None:
        cls.roles = standing.ACTIONS[cls.action].roles

    def context(self) -> dict[str, Any]:
        return {"obstacle": standing.why_not(self.row, self.action, self.user.role)}


class DrawSample(LotAction, Creation):
    action = "sample"
    form_class = forms.DrawForm
    service = sampling.draw_sample
    title = "Draw a sample of lot {}"
    button = "Draw and code"
    done = "Sample {} is drawn. Print its labels."
    intro = (
        "The lab sees only the code. For a graded lot this is a revalidation, which supersedes "
        "its certificate."
    )


class Retest(LotAction, Creation):
    action = "retest"
    form_class = forms.RetestForm
    service = sampling.send_for_retest
    title = "Send lot {} for retest"
    button = "Send"
    done = "Send the reference sample under its new code, {}."
    intro = (
        "Once accepted, the new certificate supersedes the old and the ledger is corrected. "
        "Until then the lot cannot be tendered."
    )


class AskForSample(LotAction):
    action = "ask_revalidation"
    form_class = forms.SampleRequestForm
    service = sampling.ask_for_sample
    title = "Have lot {} tested again"
    button = "Ask"
    done = "The warehouse has been asked."
    intro = "The new result replaces the old one, whether it is better or worse."


class Reweigh(LotAction):
    action = "reweigh"
    form_class = forms.WeighingForm
    service = weighings.reweigh
    title = "Weigh lot {} again"
    intro = "After topping it up, or taking off a small trim that goes back to the depositor."
    done = "The lot is now {0.outcome}."
    asks_to_confirm = True


class Correct(LotAction):
    action = "correct"
    form_class = forms.WeighingForm
    service = corrections.correct_weight
    title = "Correct the weight of lot {}"
    done = "The weight is corrected."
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
    action = "split"
    form_class = forms.SplitForm
    title = "Split lot {}"
    button = "Split"
    done = "The lot is split. Mark each stack with its number."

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
    action = "undo_split"
    form_class = ReasonForm
    service = splits.undo_split
    title = "Undo the split of lot {}"
    button = "Undo the split"
    done = "The lot is whole again."
    intro = "The lots of its latest split go back into it, and their receipts are cancelled."


class CorrectClient(LotAction):
    action = "correct_client"
    form_class = forms.ClientForm
    service = client_corrections.correct_client
    title = "Correct the client of lot {}"
    button = "Correct the client"
    done = "Correction {0} is recorded."
    intro = (
        "The lot keeps its grade. It goes to the right client once the present one's member or an "
        "officer agrees, and cannot move until then."
    )


class DecideClient(Action):
    roles = CUSTODY
    model = ClientCorrection
    form_class = forms.ClientDecisionForm
    service = client_corrections.decide_client
    title = "Whose is lot {0.lot}?"
    button = "Decide"
    done = "The correction is {0.status}."
    fallback = "lots"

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
    action = "answer_checks"
    form_class = forms.GateChecksForm
    service = grading.answer_gate_checks
    title = "Gate checks of lot {}"
    done = "The answers are recorded."
    intro = "Look at the goods before you answer. Only an officer can change an answer afterwards."


class LetGradeStand(LotAction):
    action = "let_grade_stand"
    form_class = ReasonForm
    service = sampling.let_grade_stand
    title = "Let the grade of lot {} stand"
    button = "Let it stand"
    done = "The lot is no longer in doubt."
    intro = "It can then be delivered on its present grade, with no further test."


class WriteOff(LotAction):
    action = "write_off"
    form_class = forms.WriteOffForm
    service = losses.write_off
    title = "Write off lot {}"
    button = "Write off"
    done = "The weight is written off."

    @property
    def intro(self) -> str:  # type: ignore[override]
        return (
            "For goods that are destroyed or missing. The books have "
            f"{kilograms(self.row.physical_kg)}. "
            "A loss beyond the allowance opens the holder's claim. What is left of a lot can be "
            "withdrawn, but not tendered."
        )


class Reverse(LotAction):
    action = "reverse"
    form_class = ReasonForm
    service = corrections.reverse_deposit
    title = "Reverse the deposit of lot {}"
    button = "Reverse"
    done = "The deposit is reversed."
    intro = (
        "For a lot that was entered by mistake. Its stock goes to nil and its receipt is cancelled."
    )


class Hold(LotAction):
    action = "hold"
    form_class = ReasonForm
    service = encumbrances.place_hold
    title = "Place a hold on lot {}"
    button = "Place hold"
    done = "The lot is under a hold."
    intro = "It cannot be tendered, settled, transferred or withdrawn until the hold is released."


class Pledge(LotAction):
    action = "pledge"
    form_class = forms.PledgeForm
    service = encumbrances.pledge
    title = "Pledge lot {}"
    button = "Pledge"
    done = "The lot is pledged, and its new receipt shows the lien."
    intro = "Only the warehouse or an officer can release it, on the lender's word."


class Release(Action):
    roles = (WAREHOUSE, OFFICER)
    model = Encumbrance
    form_class = ReasonForm
    service = encumbrances.release
    title = "Release the {0.kind} on lot {0.lot}"
    button = "Release"
    done = "Released."
    intro = "For a pledge, cite the lender's letter."


class Transfer(LotAction):
    action = "transfer"
    form_class = forms.TransferForm
    title = "Transfer lot {}"
    button = "Transfer"
    done = "Lot {0} now belongs to {0.holder}."
    intro = "Title moves at once, and only the new holder or an officer can move it back."

    def perform(self, answers: dict[str, Any]) -> Lot:
        return title.transfer(self.user, self.row, answers["client"], answers["reason"])


class SetEnwr(LotAction):
    action = "enwr"
    form_class = forms.EnwrForm
    service = title.set_enwr_number
    title = "eNWR number of lot {}"
    intro = "As the repository issued it. The receipt is renewed to show it."


class Withdraw(LotAction, Creation):
    action = "withdraw"
    form_class = WithdrawalForm
    service = withdrawals.request_withdrawal
    title = "Withdraw from lot {}"
    button = "Request withdrawal"
    done = "Withdrawal {} is requested."
