"""What the passing of days does to stock."""

from django.db import transaction

from ncdex_delivery import clock
from warehouses.models import Lot
from warehouses.services.lots import (
    changing,
    locked_lot,
)


def mark_lapses() -> None:
    """Tenders go by the date itself; this keeps totals and the event feed up with it."""
    due = Lot.objects.filter(lapsed=False, physical_kg__gt=0, valid_until__lt=clock.today())
    for found in list(due.only("warehouse")):
        with transaction.atomic():
            lot = locked_lot(found)
            if lot.expired and not lot.lapsed:
                with changing(None, lot, "lot.lapsed", "Certificate lapsed"):
                    lot.lapsed = True
