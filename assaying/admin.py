from django.contrib import admin

from assaying.models import Certificate, Empanelment, Sample
from ncdex_delivery.contracts.admin_choices import RulebookChoices
from ncdex_delivery.web.admin import IssuedAdmin, RecordAdmin


@admin.register(Empanelment)
class EmpanelmentAdmin(RulebookChoices, RecordAdmin):
    list_display = ("lab", "commodity", "valid_from", "valid_until")
    list_filter = ("commodity",)
    fixed = ("lab", "commodity")


@admin.register(Sample)
class SampleAdmin(IssuedAdmin):
    list_display = ("code", "lab", "sender", "contract", "purpose", "drawn_on", "status")
    list_filter = ("status", "purpose")
    search_fields = ("=code",)


@admin.register(Certificate)
class CertificateAdmin(IssuedAdmin):
    list_display = ("number", "lab", "sample", "tested_on", "valid_until", "outcome", "status")
    list_filter = ("status", "outcome")
    search_fields = ("number", "=sample__code")
