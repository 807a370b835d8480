"""Who may call: a bearer token, its user's role, and a rate limit."""

from typing import Any

from django.utils import timezone
from knox.auth import TokenAuthentication
from knox.crypto import hash_token
from knox.models import AuthToken
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied, Throttled
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from ncdex_delivery.db.prepared import first, prepared
from ncdex_delivery.web.rate_limits import client_address, seconds_to_wait


@prepared
def _tokens(digest: str) -> Any:
    return AuthToken.objects.select_related("user__organisation", "details").filter(digest=digest)


class BearerToken(TokenAuthentication):
    def authenticate_credentials(self, token: bytes) -> Any:
        """In one query. Knox's own makes four, and clears expired tokens, as our sweep does."""
        found = first(_tokens(hash_token(token.decode())))
        if found is None or (found.expiry and found.expiry < timezone.now()):
            raise AuthenticationFailed("Invalid token.")
        return self.validate_user(found)

    def authenticate(self, request: Request) -> Any:
        try:
            if not request.headers.get("Authorization", "").isascii():
                raise AuthenticationFailed("Invalid token.")
            found = super().authenticate(request)
        except AuthenticationFailed:
            # Throttles run only after authentication, so wrong tokens are counted here.
            if wait := seconds_to_wait("anonymous", client_address(request)):
                raise Throttled(wait) from None
            raise
        return found


class RoleMayAct(BasePermission):
    """Reading is scoped row by row, and each service checks the role of whoever writes."""

    def has_permission(self, request: Request, view: Any) -> bool:
        if not getattr(request.user, "role", ""):
            return False
        details = getattr(request.auth, "details", None)
        writes = request.method not in SAFE_METHODS and view.action not in getattr(
            view, "stores_nothing", ()
        )
        if writes and (details is None or details.read_only):
            raise PermissionDenied("This token is read-only.")
        return True


class RateLimit(BaseThrottle):
    def allow_request(self, request: Request, view: Any) -> bool:
        who = (
            ("user", request.user.pk)
            if request.user.is_authenticated
            else ("anonymous", client_address(request))
        )
        self.seconds = seconds_to_wait(*who)
        return not self.seconds

    def wait(self) -> int:
        return self.seconds
