import secrets
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.password_validation import validate_password
from django.db.models import QuerySet

from ncdex_delivery.accounts import services
from ncdex_delivery.accounts.models import Approval, AuditEntry, Client, Organisation, User
from ncdex_delivery.web.admin import IssuedAdmin, ReasonedForm, RecordAdmin


@admin.register(Organisation)
class OrganisationAdmin(RecordAdmin):
    list_display = ("name", "code", "role", "active")
    list_filter = ("role", "active")
    search_fields = ("name", "code")
    fields = ("name", "code", "role", "address", "gstin", "active", "reason")
    fixed = ("code", "role")


@admin.register(Client)
class ClientAdmin(RecordAdmin):
    list_display = ("name", "member", "code", "gstin", "active")
    list_filter = ("active", ("member", admin.RelatedOnlyFieldListFilter))
    list_select_related = ("member",)
    search_fields = ("name", "code", "member__code")
    fields = ("member", "code", "name", "address", "gstin", "pan", "active", "reason")
    fixed = ("member", "code")


class UserForm(ReasonedForm):
    first_password = forms.CharField(
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        validators=[validate_password],
        help_text="Better left blank: you then get a link at which they choose their own.",
    )


@admin.register(User)
class UserAdmin(RecordAdmin):
    form = UserForm
    list_display = (
        "username",
        "first_name",
        "last_name",
        "organisation",
        "role",
        "is_active",
        "last_login",
    )
    list_filter = ("organisation__role", "is_active")
    list_select_related = ("organisation",)
    search_fields = ("username", "first_name", "last_name", "email")
    fixed = ("username",)
    actions = ("password_link", "reset_credentials")

    def get_fields(self, request: Any, obj: Any = None) -> Any:
        names = ("username", "organisation", "first_name", "last_name", "email")
        return (*names, "is_active", "reason") if obj else (*names, "first_password")

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        return not lookup.startswith("password") and super().lookup_allowed(lookup, value, request)

    def save_model(self, request: Any, obj: User, form: Any, change: bool) -> None:
        password = form.cleaned_data.get("first_password")
        if not change:
            # Random rather than unusable, so that a reset by e-mail works from the start.
            obj.set_password(password or secrets.token_urlsafe(32))
        super().save_model(request, obj, form, change)
        if not (change or password):
            self.password_link(request, User.objects.filter(pk=obj.pk))

    @admin.action(description="Make a password link, and lift any lock-out")
    def password_link(self, request: Any, queryset: QuerySet[User]) -> None:
        for user in queryset:
            address = services.password_link(request.user, user)
            self.message_user(
                request, f"Give {user} this link. It works once, within a day: {address}"
            )

    @admin.action(description="Remove authenticator and API tokens, and sign out")
    def reset_credentials(self, request: Any, queryset: QuerySet[User]) -> None:
        for user in queryset:
            services.reset_credentials(request.user, user)
            self.message_user(request, f"{user} is signed out, with no authenticator or API token.")


@admin.register(AuditEntry)
class AuditEntryAdmin(IssuedAdmin):
    list_display = ("at", "actor", "action", "subject", "summary", "reason", "chain", "position")
    search_fields = ("=chain", "=subject", "=actor", "=action")
    ordering = ("-pk",)


@admin.register(Approval)
class ApprovalAdmin(IssuedAdmin):
    list_display = ("__str__", "summary", "asked_by", "asked_at", "status", "decided_by")
    list_filter = ("status",)
    exclude = ("model", "row_id")
