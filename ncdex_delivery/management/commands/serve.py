from typing import Any

from django.conf import settings
from django.core.management import CommandParser

from ncdex_delivery import jobs
from ncdex_delivery.installation import require_installation
from ncdex_delivery.management import base


class Command(base.Command):
    help = "Serve the installation. With no REDIS_URL, background work runs in this process too."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, **options: Any) -> None:
        require_installation()
        server = base.listen(options["host"], options["port"])
        if not settings.REDIS_URL:
            jobs.work_in_threads()
        if not settings.PUBLIC_URL_GIVEN:
            self.stdout.write(
                "NCDEX_URL is not set, so documents' QR codes will lead to this machine alone."
            )
        self.stdout.write(f"Serving {settings.PUBLIC_URL}/")
        base.run(server)
