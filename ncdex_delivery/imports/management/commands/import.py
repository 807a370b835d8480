from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandParser

from ncdex_delivery.accounts.services import user_named
from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.imports import services
from ncdex_delivery.imports.importers import importer_class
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
            help="what the upload page asks, such as commodity=CODE",
        )
        parser.add_argument("--save", action="store_true")
        base.add_reading_arguments(parser)

    def handle(self, **options: Any) -> None:
        require_installation()
        name = options["file"]
        answers = base.pairs(options["answer"], "--answer")
        user = user_named(options["user"])
        questions = importer_class(options["kind"])(user, answers).questions
        if unasked := [answer for answer in answers if answer not in questions]:
            fault = (
                f"'{unasked[0]}' is not asked for this file; the questions are "
                f"{', '.join(questions) or 'none'}"
            )
            raise InputError(fault, "--answer")
        upload = (Path(name).name, base.read_file(name))
        how = asdict(base.reading_options(options))
        how["strict"] = options["strict"]
        job = services.start(
            user,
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
        for line in report.get("notes", ()):
            self.stdout.write(line)
        for line in () if options["strict"] else report.get("warnings", ()):
            self.stdout.write(f"Warning: {line}")
        if report.get("problems"):
            raise InputError(
                Problem(**{**problem, "file": problem["file"] or name})
                for problem in report["problems"]
            )
        self.stdout.write(
            report.get("done")
            or f"{report['count']:,} read with no problem. Add --save to save them."
        )
