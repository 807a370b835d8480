import json
import shutil
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.db import connection, transaction

from ncdex_delivery import jobs
from ncdex_delivery.installation import prepare
from ncdex_delivery.management import base
from ncdex_delivery.private_files import write_private
from warehouses.demo.files import write_sample_files
from warehouses.demo.story import fill_the_yard, make_demo


class Command(base.Command):
    help = "Serve made-up data, from a database of its own, on 127.0.0.1."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument(
            "--reset", action="store_true", help="throw the demo's data away and make it again"
        )

    def handle(self, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError(
                "Run this as `ncdex-delivery demo`, which keeps it apart from real data."
            )
        server = base.listen("127.0.0.1", options["port"])
        logins_file = settings.NCDEX_HOME / "demo-logins.json"
        samples = settings.DATA_DIR / "samples"
        fresh = options["reset"] or not (
            logins_file.exists() and (settings.DATA_DIR / "ncdex.sqlite3").exists()
        )
        if fresh:
            self._clear()
            logins_file.unlink(missing_ok=True)
        prepare()
        with transaction.atomic():
            logins = make_demo() if fresh else json.loads(logins_file.read_bytes())
            fill_the_yard()
            jobs.work_in_threads()  # before the commit, so that the PDFs are drawn while we serve
        write_private(logins_file, json.dumps(logins, indent=1).encode())
        write_sample_files(samples)
        self.stdout.write("Demo logins. Every name and figure is made up.\n\n")
        for login in logins:
            self.stdout.write(f"  {login['role']:<10} {login['username']:<11} {login['password']}")
        self.stdout.write(f"\nLogins and API tokens: {logins_file}\nFiles to upload: {samples}")
        self.stdout.write(f"Serving {settings.PUBLIC_URL}/")
        base.run(server)

    def _clear(self) -> None:
        """Only what the demo itself makes, in case the folder holds anything else."""
        connection.close()
        for path in settings.DATA_DIR.glob("ncdex.sqlite3*"):
            path.unlink()
        for folder in ("files", "samples"):
            shutil.rmtree(settings.DATA_DIR / folder, ignore_errors=True)
