from typing import Any

from django.core.management import CommandError

from ncdex_delivery import doctor
from ncdex_delivery.management import base


class Command(base.Command):
    help = (
        "Check the address, keys, database, broker, worker, storage, mail, holidays and last "
        "backup, and say how to mend each. Run it with the server's environment, while the server "
        "runs. Exit status 1 means a check failed."
    )

    def handle(self, **options: Any) -> None:
        failed = []
        for name, finding in doctor.examine():
            self.stdout.write(f"{name + ':':<10}{finding.verdict:<9}{finding.found}")
            if finding.remedy:
                self.stdout.write(f"{'':<19}{finding.remedy}")
            if finding.verdict == doctor.FAILED:
                failed.append(name)
        if failed:
            raise CommandError(f"FAILED: {', '.join(failed)}")
