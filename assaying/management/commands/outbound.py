from typing import Any

from django.core.management import CommandParser

from assaying.management.base import LabFileCommand, name_of, remarks_on, warnings_of
from assaying.rules.tolerance import check_outbound
from ncdex_delivery.contracts.management.base import assumed
from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.management import base


class Command(LabFileCommand):
    help = "Check outbound results against the preceding ones, paired by sample."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("before")
        parser.add_argument("after")
        super().add_arguments(parser)
        base.add_reading_arguments(parser)

    def handle(self, **options: Any) -> None:
        self.load(options)
        # An option need fit only one of the two files: the second takes what the first has not.
        how = base.reading_options(options)
        before = self.read(options["before"], optional=[*how.mapping, "sheet", "encoding"])
        fitted = [*before.survey.mapped, "sheet" if before.survey.sheets else "encoding"]
        after = self.read(options["after"], optional=fitted)
        self.warn([*warnings_of(before, options["before"]), *warnings_of(after, options["after"])])
        earlier = {lot.sample: lot for lot in before.lots}
        if strays := [lot for lot in after.lots if lot.sample not in earlier]:
            raise InputError(
                Problem(
                    f"'{name_of(lot)}' is not in {options['before']}",
                    "sample",
                    lot.first_row,
                    options["after"],
                )
                for lot in strays[:100]
            )
        results = [
            (
                name_of(lot),
                check_outbound(self.spec, earlier.pop(lot.sample).readings, lot.readings),
            )
            for lot in after.lots
        ]
        notes = [
            f"{options[side]}: {line}"
            for side, file in (("before", before), ("after", after))
            for line in remarks_on(file)
        ]
        notes += [
            f"{name_of(lot)} has no outbound result, and was not checked."
            for lot in earlier.values()
        ]
        rows = (
            (
                sample,
                result.outcome,
                "yes" if result.claim else "no",
                " ".join(result.exceeded),
                " ".join(result.missing),
                "; ".join(f"{c.parameter} {c.change:+}" for c in result.comparisons if c.change),
            )
            for sample, result in results
        )
        self.report(
            lambda: {
                "lots": [{"sample": sample, **result.as_json()} for sample, result in results],
                "notes": notes,
            },
            ("sample", "outcome", "claim", "exceeded", "missing", "changes"),
            rows,
            [*notes, *assumed(results[0][1].assumed)],
        )
