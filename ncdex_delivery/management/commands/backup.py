from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from ncdex_delivery.backups import back_up, shortcomings
from ncdex_delivery.installation import require_installation
from ncdex_delivery.management import base


class Command(base.Command):
    help = "Write the database, stored files and keys to one archive. The server can stay up."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the ZIP archive to make")

    def handle(self, **options: Any) -> None:
        require_installation(current=False)
        manifest = back_up(options["file"])
        self.stdout.write(f"Wrote {options['file']}. It holds the keys, so keep it private.")
        if faults := shortcomings(manifest):
            raise CommandError(f"{' '.join(faults)} Keep your earlier backups.")
