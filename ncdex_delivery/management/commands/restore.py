from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser

from ncdex_delivery.backups import restore
from ncdex_delivery.installation import CUT_SHORT, describe_database, describe_signer
from ncdex_delivery.management import base


class Command(base.Command):
    help = (
        "Restore a backup into an empty database, SQLite or PostgreSQL. It never overwrites a "
        "key. If it fails, run it again."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--new-signer",
            action="store_true",
            help="give up the backup's own signing key, and sign with a self-made one",
        )

    def handle(self, **options: Any) -> None:
        try:
            warnings = restore(options["file"], new_signer=options["new_signer"])
        except KeyboardInterrupt:
            raise CommandError(CUT_SHORT, returncode=130) from None  # as a shell reports Ctrl-C
        for warning in warnings:
            self.stderr.write(warning)
        self.stdout.write(f"Database: {describe_database()}\n{describe_signer()}")
        self.stdout.write(
            f"Restored into {settings.DATA_DIR}. Check it with `ncdex-delivery verify`."
        )
