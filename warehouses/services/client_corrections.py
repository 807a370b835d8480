"""A lot entered for the wrong client goes to the right one with its grade, once that is agreed."""

from django.db import transaction

from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import CUSTODY, MEMBER, OFFICER, Client, User
from ncdex_delivery.accounts.services import require_active
from ncdex_delivery.db.fields import save_valid
from ncdex_delivery.errors import InputError, Refused
from warehouses import standing
from warehouses.models import ClientCorrection, Lot
from warehouses.services.deposits import deposit_digest
from warehouses.services.gate_slips import withdraw_slip
from warehouses.services.ledger import Kind, move_title
from warehouses.services.lots import changing, locked_for, locked_with_lot

Status = ClientCorrection.Status


@transaction.atomic
def correct_client(user: User, lot: Lot, client: Client, reason: str) -> ClientCorrection:
    """An officer's correction takes effect at once. A warehouse's waits, with the lot held."""
    lot = locked_for(user, lot, "correct_client")
    require_active(client, "client")
    if client == lot.holder:
        raise InputError(f"Lot {lot} is already entered for {client}.", "client")
    correction = ClientCorrection(
        lot=lot, wrong=lot.holder, right=client, reason=audit.given(reason)
    )
    with changing(
        user, lot, "lot.client_questioned", "Wrong client reported", correction.reason
    ) as details:
        save_valid(correction)
        details.update(client_correction=correction.pk)
    if user.role == OFFICER:
        return decide_client(user, correction, True, correction.reason)
    return correction


@transaction.atomic
def decide_client(
    user: User, correction: ClientCorrection, agreed: bool, reason: str = ""
) -> ClientCorrection:
    """The first client's member or an officer agrees. The warehouse can only take its word back."""
    user.require(*((MEMBER, OFFICER) if agreed else CUSTODY))
    correction, lot = locked_with_lot(user, correction, correction.lot)
    if correction.status != Status.ASKED:
        raise Refused(f"This correction is already {correction.status}.", "decided")
    correction.status = Status.AGREED if agreed else Status.DECLINED
    correction.decision = reason.strip() if agreed else audit.given(reason)
    correction.save(update_fields=ClientCorrection.may_change)
    if not agreed:
        with changing(
            user, lot, "lot.client_kept", "The client stays as entered", correction.decision
        ):
            return correction
    standing.require(lot, "agree_client", user.role)
    require_active(correction.right, "client")
    with changing(
        user, lot, "lot.client_corrected", "Client corrected", correction.decision
    ) as details:
        move_title(lot, correction.right, correction, (Kind.CLIENT, Kind.CLIENT))
        deposit = lot.deposit
        if not deposit.lots.filter(reversed=False).exclude(pk=lot.pk).exclude(holder=lot.holder):
            deposit.client = lot.holder
            deposit.save(update_fields=["client"])
            details.update(deposit=deposit.pk, deposit_digest=deposit_digest(deposit))
    withdraw_slip(user, deposit)
    return correction
