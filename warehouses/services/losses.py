"""Weight lost in store, as the last truck finds it or as an officer writes it off."""

from decimal import Decimal

from django.db import transaction
from django.db.models import Q, QuerySet, Sum

from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import OFFICER, User
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.figures import kilograms, to_kg
from warehouses import weighbridge
from warehouses.models import Claim, Loss, Lot
from warehouses.services import claims
from warehouses.services.ledger import Kind, put_back, take_out
from warehouses.services.lots import changing, locked_for, locked_with_lot
from warehouses.services.packages import packages_left


def lost_so_far(lot: Lot) -> Decimal:
    return Decimal(lot.losses.filter(reversed=False).aggregate(kg=Sum("lost_kg", default=0))["kg"])


def _claims_for_losses(lot: Lot) -> QuerySet[Claim]:
    return lot.claims.exclude(loss=None).exclude(status=Claim.Status.VOID)


def claim_if_due(user: User, lot: Lot, loss: Loss) -> Claim | None:
    """The allowance is for the lot's losses together."""
    lost = lost_so_far(lot)
    if loss.lost_kg <= 0 or not claims.beyond_allowance(lot, lost, lot.net_kg):
        return None
    standing_claims = _claims_for_losses(lot)
    unclaimed = lost - standing_claims.aggregate(kg=Sum("quantity_kg", default=0))["kg"]
    if unclaimed <= 0:
        return None
    how = "was lost in store" if loss.gate_pass else "is written off"
    why = f"{kilograms(lost)} of the lot's {kilograms(lot.net_kg)} {how}."
    withdrawal = loss.gate_pass and loss.gate_pass.withdrawal
    return claims.open_weight_claim(user, lot, unclaimed, why, loss=loss, withdrawal=withdrawal)


def restate_claims(user: User, lot: Lot, undone: Loss, reason: str) -> None:
    """The lot's open claims were for its losses together, so they are worked out again."""
    for claim in _claims_for_losses(lot).filter(Q(loss=undone) | Q(status=Claim.Status.OPEN)):
        claims.void_claim(user, claim, reason)
    if last := lot.losses.filter(reversed=False, lost_kg__gt=0).order_by("pk").last():
        claim_if_due(user, lot, last)


def _require_possible(lot: Lot, lost_kg: Decimal, packages: int, left: int) -> None:
    parts = {"lost": (lost_kg, packages), "left": (lot.physical_kg - lost_kg, left - packages)}
    for name, (kg, count) in parts.items():
        if count > 1 and (fault := weighbridge.impossible(lot.specification.spec, kg, count)):
            raise InputError(f"What is {name}: {fault}", "packages")


@transaction.atomic
def write_off(
    user: User, lot: Lot, reason: str, lost_kg: Decimal | None = None, packages: int | None = None
) -> Loss:
    """All that is left of a destroyed lot or, given a weight, a part that is missing."""
    lot = locked_for(user, lot, "write_off")
    reason = audit.given(reason)
    left = packages_left(lot)
    whole = lost_kg == lot.physical_kg or (lost_kg is None and packages in (None, left))
    if not whole and lost_kg is None:
        raise InputError("Give the weight of the packages that are lost.", "lost_kg")
    loss = Loss(
        lot=lot,
        member_id=lot.member_id,
        lost_kg=lot.physical_kg if lost_kg is None else lost_kg,
        packages=left if whole else packages or 0,
        reason=reason,
    )
    if problems := field_problems(loss):
        raise InputError(problems)
    if not 0 < loss.lost_kg <= lot.physical_kg:
        raise InputError(
            f"Give a weight above nil, up to the {kilograms(lot.physical_kg)} in store.", "lost_kg"
        )
    if not whole and loss.packages >= left:
        raise InputError(f"The rest of the lot needs some of its {left} packages.", "packages")
    if not whole:
        _require_possible(lot, loss.lost_kg, loss.packages, left)
    loss.lost_kg = to_kg(loss.lost_kg)
    loss.save()
    with changing(
        user, lot, "lot.written_off", f"{kilograms(loss.lost_kg)} written off", reason
    ) as details:
        take_out(lot, Kind.WRITE_OFF, loss, loss.lost_kg)
        details.update(loss=loss.pk)
    claim_if_due(user, lot, loss)
    return loss


@transaction.atomic
def reverse_write_off(user: User, loss: Loss, reason: str) -> Loss:
    user.require(OFFICER)
    loss, lot = locked_with_lot(user, loss, loss.lot)
    if loss.gate_pass:
        raise Refused(
            f"This loss goes with gate pass {loss.gate_pass}; reverse that.", "wrong_state"
        )
    if loss.reversed:
        raise Refused(f"Write-off {loss} is already reversed.", "wrong_state")
    if lot.tendered or lot.ledger.get(reference=str(loss)).client_id != lot.holder_id:
        raise Refused(f"Lot {lot} has been tendered or has changed hands since.", "wrong_state")
    with changing(
        user, lot, "lot.write_off_reversed", f"Write-off {loss} reversed", audit.given(reason)
    ) as details:
        put_back(lot, loss)
        loss.reversed = True
        loss.save(update_fields=["reversed"])
        details.update(loss=loss.pk)
    restate_claims(user, lot, loss, reason)
    return loss
