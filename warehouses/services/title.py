"""Title outside the market: transfers, and the eNWR that stands for it."""

from django.db import transaction

from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import Client, User
from ncdex_delivery.accounts.services import require_active
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.errors import InputError
from warehouses.models import Lot
from warehouses.services.ledger import move_title
from warehouses.services.lots import changing, locked_for


@transaction.atomic
def transfer(user: User, lot: Lot, to: Client, reason: str) -> Lot:
    """Title moves off the market, and no money passes through the exchange."""
    lot = locked_for(user, lot, "transfer")
    require_active(to, "client")
    if to == lot.holder:
        raise InputError(f"{to} already holds lot {lot}.", "client")
    with changing(
        user, lot, "lot.transferred", "Transferred to another client", audit.given(reason)
    ):
        move_title(lot, to, "Transfer")
    return lot


@transaction.atomic
def set_enwr_number(user: User, lot: Lot, enwr_number: str) -> Lot:
    lot = locked_for(user, lot, "enwr")
    with changing(user, lot, "lot.enwr_recorded", "eNWR number recorded"):
        lot.enwr_number = enwr_number.strip()
        if problems := field_problems(lot):
            raise InputError(problems)
    return lot
