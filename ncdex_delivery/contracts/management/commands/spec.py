import json
from typing import Any

from django.core.management import CommandParser

from ncdex_delivery.contracts.management.base import read_specification
from ncdex_delivery.contracts.rules.schema import json_schema
from ncdex_delivery.errors import InputError
from ncdex_delivery.management import base


class Command(base.Command):
    help = "Check specification files, and run their worked examples."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="*", metavar="FILE")
        parser.add_argument("--schema", action="store_true", help="print the format's JSON Schema")

    def handle(self, **options: Any) -> None:
        if options["schema"] == bool(options["files"]):
            raise InputError("give either the files to check or --schema")
        if options["schema"]:
            self.stdout.write(json.dumps(json_schema(), indent=1, sort_keys=True))
        problems = []
        for name in options["files"]:
            try:
                spec = read_specification(name)
            except InputError as error:
                problems += error.problems
            else:
                passed = len(spec.examples)
                self.stdout.write(
                    f"{name}: {spec.title} is sound; worked examples passed: {passed}"
                )
        if problems:
            raise InputError(problems)
