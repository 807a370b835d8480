from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandParser

from ncdex_delivery.backups import restore
from ncdex_delivery.management import base


class Command(base.Command):
    help = "Restore a backup into an empty home and database, SQLite or PostgreSQL."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, **options: Any) -> None:
        restore(options["file"])
        self.stdout.write(
            f"Restored into {settings.DATA_DIR}. Check it with `ncdex-delivery verify`."
        )
