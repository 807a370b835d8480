import getpass
import os
import secrets
import sys
from typing import Any

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management import CommandParser

from ncdex_delivery.accounts.models import OFFICER, User
from ncdex_delivery.accounts.services import create_first_officer
from ncdex_delivery.errors import InputError
from ncdex_delivery.installation import describe_signer, prepare
from ncdex_delivery.management import base


class Command(base.Command):
    help = (
        "Make an empty installation with its first officer, or upgrade an existing one. The "
        "password is $NCDEX_PASSWORD, or is asked for, or is generated and printed."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--username", default="officer", help="of the first officer")
        parser.add_argument("--email", default="")
        parser.add_argument(
            "--exchange", default="The Exchange", help="the name that heads delivery reports"
        )
        parser.add_argument(
            "--new-signer",
            action="store_true",
            help="give up the former signing key, for $NCDEX_SIGNING_PKCS12 or a self-made one",
        )

    def handle(self, **options: Any) -> None:
        had_secret = settings.HAS_SECRET_KEY
        prepare(new_signer=options["new_signer"])
        self.stdout.write(describe_signer())
        if User.objects.filter(organisation__role=OFFICER).exists():
            if not had_secret:
                self.stdout.write(
                    "The secret key was missing or damaged. A new one is made, which signs "
                    "everybody out."
                )
            self.stdout.write(f"The installation in {settings.DATA_DIR} is up to date.")
            return
        chosen = os.environ.get("NCDEX_PASSWORD", "")
        if not chosen and sys.stdin and sys.stdin.isatty():
            chosen = getpass.getpass(
                f"Password for {options['username']} (Enter to generate one): "
            )
            if chosen and chosen != getpass.getpass("Again: "):
                raise InputError("The passwords differ. Run init again.")
        password = chosen or secrets.token_urlsafe(15)
        try:
            validate_password(password)
        except ValidationError as error:
            raise InputError(" ".join(error.messages), "password") from None
        create_first_officer(options["exchange"], options["username"], password, options["email"])
        self.stdout.write(f"Installed in {settings.DATA_DIR}\nUsername: {options['username']}")
        if not chosen:
            self.stdout.write(f"Password: {password}")
        self.stdout.write(
            "Run `ncdex-delivery serve`, and sign in with an authenticator app at hand."
        )
