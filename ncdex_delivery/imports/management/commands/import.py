from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandParser

from ncdex_delivery.accounts.services import user_named
from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.imports import services
from ncdex_delivery.installation import require_installation
from ncdex_delivery.management import base


class Command(base.Command):
    help = (
        "Import a file into the installation as one of its users. Without --save it is "
        "only checked."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=list(settings.IMPORTERS))
        parser.add_argument("file")
        parser.add_argument("--user", required=True)
        parser.add_argument(
            "--answer",
            action="append",
            default=[],
            metavar="NAME=VALUE",
            help="what the upload page asks, such as commodity=CASTOR",
        )
        parser.add_argument("--save", action="store_true")
        base.add_reading_arguments(parser)

    def handle(self, **options: Any) -> None:
        require_installation()
        name, answers = options["file"], base.pairs(options["answer"], "--answer")
        upload, how = (Path(name).name, base.read_file(name)), asdict(base.reading_options(options))
        job = services.start(
            user_named(options["user"]),
            options["kind"],
            upload,
            answers,
            None,
            how,
            save=options["save"],
            queue=False,
        )
        with base.progress_bar("Importing") as progress:
            services.work(job.pk, job.revision, progress)
        job.refresh_from_db()
        report = job.report
        for line in (*report.get("notes", ()), *report.get("warnings", ())):
            self.stdout.write(line)
        if report.get("problems"):
            raise InputError(
                Problem(**{**problem, "file": problem["file"] or name})
                for problem in report["problems"]
            )
        self.stdout.write(
            report.get("done")
            or f"{report['count']:,} read with no problem. Add --save to save them."
        )
