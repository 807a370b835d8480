"""Who sees the rows that assaying keeps. Only custody knows whose lot a sample came from."""

from typing import Any

from django.db.models import Exists, OuterRef

from assaying.models import Certificate, Grading
from ncdex_delivery.accounts.models import ASSAYER, MEMBER, OFFICER, User
from ncdex_delivery.imports.models import StoredFile
from warehouses.models import Lot


def certificates_for(user: User) -> Any:
    if user.role == MEMBER:
        lots = Lot.objects.visible_to(user)
        own = lots.filter(draws__sample=OuterRef("sample"))
        parts = lots.exclude(split_from=None)
        inherited = parts.filter(graded__grading__certificate=OuterRef("pk"))
        return Certificate.objects.filter(Exists(own) | Exists(inherited))
    return Certificate.objects.visible_to(user)


def gradings_for(user: User) -> Any:
    if user.role == MEMBER:
        return Grading.objects.filter(weighed__lot__in=Lot.objects.visible_to(user))
    return Grading.objects.visible_to(user)


def file_of(user: User, certificate: Certificate, which: str) -> StoredFile | None:
    """A lab's own file may hold anything. A signed original may cover other people's samples."""
    if user.role in (ASSAYER, OFFICER):
        return certificate.attachment if which == "attachment" else certificate.source
    covers = Certificate.Covers
    theirs = (covers.SAMPLE,) if user.role == MEMBER else (covers.SAMPLE, covers.SENDER)
    return (
        certificate.attachment if which == "attachment" and certificate.covers in theirs else None
    )
