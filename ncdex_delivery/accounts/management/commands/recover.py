import secrets
from typing import Any

from axes.utils import reset as reset_lock_out
from django.core.management import CommandParser
from django.db import transaction

from ncdex_delivery.accounts.services import reset_credentials, user_named
from ncdex_delivery.installation import require_installation
from ncdex_delivery.management import base


class Command(base.Command):
    help = "When no officer can sign in: a new password for a user, with no authenticator or token."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, **options: Any) -> None:
        require_installation()
        user = user_named(options["username"])
        password = secrets.token_urlsafe(15)
        with transaction.atomic():
            reset_credentials(None, user)
            reset_lock_out(username=user.username)
            user.set_password(password)
            user.save(update_fields=["password"])
        self.stdout.write(f"Password: {password}")
