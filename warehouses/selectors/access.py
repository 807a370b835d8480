"""Who sees the rows that assaying keeps. Only custody knows whose lot a sample came from."""

from typing import Any

from assaying.models import Certificate, Grading
from ncdex_delivery.accounts.models import ASSAYER, MEMBER, OFFICER, User
from ncdex_delivery.imports.models import StoredFile
from warehouses.models import Lot


def certificates_for(user: User) -> Any:
    if user.role == MEMBER:
        return Certificate.objects.filter(sample__draw__lot__in=Lot.objects.visible_to(user))
    return Certificate.objects.visible_to(user)


def gradings_for(user: User) -> Any:
    if user.role == MEMBER:
        return Grading.objects.filter(
            certificate__sample__draw__lot__in=Lot.objects.visible_to(user)
        )
    return Grading.objects.visible_to(user)


def file_of(user: User, certificate: Certificate, which: str) -> StoredFile | None:
    """A lab's file that also holds other people's results is not for a warehouse or member."""
    if which == "attachment":
        return certificate.attachment
    if certificate.source_id and user.role not in (ASSAYER, OFFICER):
        together = Certificate.objects.filter(source=certificate.source_id)
        if together.exclude(
            pk__in=certificates_for(user).filter(source=certificate.source_id)
        ).exists():
            return None
    return certificate.source
