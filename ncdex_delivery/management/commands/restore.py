from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandParser

from ncdex_delivery.backups import restore
from ncdex_delivery.installation import describe_database, describe_signer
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
        for warning in restore(options["file"], new_signer=options["new_signer"]):
            self.stderr.write(warning)
        self.stdout.write(f"Database: {describe_database()}\n{describe_signer()}")
        self.stdout.write(
            f"Restored into {settings.DATA_DIR}. Check it with `ncdex-delivery verify`."
        )
