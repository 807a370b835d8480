"""A lab's file, for one sample or many, as certificates."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from django.db import transaction
from django.urls import reverse

from assaying.charts import strips
from assaying.forms import DETAILS, READING, CertificateFileForm, answers_under
from assaying.habits import usual_details
from assaying.labfiles import LabFile, LabLot, certificate_template, lab_fields, read_lab_file
from assaying.labfiles.fields import file_fields
from assaying.models import Certificate, Sample
from assaying.rules.grading import Grade
from assaying.services.certificates import NEEDED, Draft, Review, Submission, review
from assaying.services.typed import grader_for
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import ASSAYER
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.imports.importers import MOST_SHOWN, Importer, Preview
from ncdex_delivery.imports.models import Import
from ncdex_delivery.tables import Field, ReadOptions
from ncdex_delivery.tables.reading import Progress, listed

MOST_DRAWN = 10
MOST_IN_TEMPLATE = 1000
ATTACH_AGAIN = "Its signed original is not carried over. Attach one now: it cannot be added later."


class Certificates(Importer):
    title = "Upload certificates"
    roles = (ASSAYER,)
    saved_route = "certificates"
    intro = (
        "For one sample or many. You see how it was read, and each grade, before anything is saved."
    )
    form_class = CertificateFileForm
    takes_attachment = True
    preview_template = "assaying/import_grades.html"
    by_commodity = True
    _submission: Submission | None = None  # only while its lock is held

    @classmethod
    def fields_for(cls, commodity: str) -> Sequence[Field]:
        return file_fields(Rules().rulebook.newest(commodity))

    @classmethod
    def answered_by(cls, fields: Collection[str]) -> list[str]:
        return [name if name in DETAILS else READING + name for name in fields]

    @cached_property
    def spec(self) -> Specification:
        return CertificateFileForm(self.user, None, self.answers).spec

    def typing_url(self, scan: Import) -> str:
        sample = (
            Sample.objects.visible_to(self.user).filter(code=self.answers["sample"].upper()).first()
        )
        return (
            reverse("sample-certify", args=[sample.pk]) if sample else reverse("home")
        ) + f"?scan={scan.pk}"

    def targets(self) -> list[tuple[str, str]]:
        return lab_fields(self.spec)

    def template(self) -> bytes:
        waiting = Sample.objects.visible_to(self.user).filter(
            status=Sample.Status.WAITING, specification__commodity=self.spec.commodity
        )
        codes = waiting.order_by("pk").values_list("code", flat=True)[:MOST_IN_TEMPLATE]
        return certificate_template(self.spec, list(codes))

    def read(
        self, data: bytes, name: str, options: ReadOptions, progress: Progress | None
    ) -> LabFile:
        self.file = read_lab_file(
            data, name, self.spec, options, answers_under(READING, self.answers), progress
        )
        self.warnings: list[str] = []
        self._doubt_typed()
        self.drafts = [self._draft(lot) for lot in self.file.lots]
        self._name_the_sample()
        self._number_apart()
        return self.file

    def _number_apart(self) -> None:
        """One report may cover many samples, and each needs a certificate of its own."""
        counts = Counter(draft.number for draft in self.drafts)
        if shared := [number for number, count in counts.items() if number and count > 1]:
            self.file.notes.append(
                f"Where samples share a number, each one's code is added to it: {listed(shared)}."
            )
            for draft in self.drafts:
                if draft.number and counts[draft.number] > 1:
                    draft.number = f"{draft.number}/{draft.sample.upper()}"

    def _doubt_typed(self) -> None:
        typed = [name for name in DETAILS if self.answers[name]]
        overruled = [
            f"Row {lot.first_row} gives {name} as {used}, which is used instead of what you typed."
            for lot in self.file.lots
            for name in typed
            if (used := lot.details.get(name)) and used != self.answers[name]
        ]
        self.warnings += overruled[:MOST_DRAWN]
        if len(overruled) > MOST_DRAWN:
            self.warnings.append(f"And {len(overruled) - MOST_DRAWN:,} more warnings.")

    def _draft(self, lot: LabLot) -> Draft:
        details = {name: lot.details.get(name) or self.answers[name] for name in DETAILS}
        return Draft(
            self.spec,
            lot.sample,
            lot.readings,
            bales=lot.bales,
            warnings=lot.warnings,
            row=lot.first_row,
            **details,
        )

    def _name_the_sample(self) -> None:
        named = self.answers["sample"].upper()
        if not named:
            return
        if len(self.drafts) > 1:
            raise InputError(
                f"The file holds {len(self.drafts):,} samples, so leave the sample box empty.",
                "sample",
            )
        own = self.drafts[0].sample.upper()
        if own and own != named:
            if Sample.objects.visible_to(self.user).filter(code=own).exists():
                raise InputError(f"The file is for sample {own}, not {named}.", "sample")
            self.warnings.append(
                f"The file calls its lot '{self.drafts[0].sample}'; it is taken as sample {named}."
            )
        self.drafts[0].sample = named

    @contextmanager
    def saving(self, job: Import) -> Iterator[None]:
        """One review, under the lab's lock, serves both the preview and the save."""
        with transaction.atomic():
            lock("import", job.pk)  # saving needs it, and it comes before a lab's
            self._submission = Submission(self.user, self.drafts)
            try:
                yield
            finally:
                self._submission = None

    def preview(self) -> Preview:
        reviewed = self._submission.review if self._submission else review(self.user, self.drafts)
        grades = {id(item.draft): item.grade for item in reviewed.certificates}
        # A lot is graded for the preview even before it has been matched to a sample.
        nearest = grader_for(self.spec.commodity) if len(grades) < len(self.drafts) else None
        shown = [
            (draft, grades.get(id(draft)) or nearest.grade(draft.readings))  # type: ignore[union-attr]
            for draft in self.drafts[:MOST_SHOWN]
        ]
        lots = [
            self._summary(draft, grade, len(self.drafts) <= MOST_DRAWN) for draft, grade in shown
        ]
        self.warnings += self._about_earlier(reviewed)
        self.warnings += (
            f"{draft.sample or 'The lot'}: {text}"
            for draft in self.drafts
            for text in draft.warnings
        )
        extra = {
            "lots": lots,
            "labels": [p.label for p in self.spec.parameters],
            "outcomes": Counter(g.outcome for g in grades.values()),
        }
        problems = self._problems(reviewed)
        preview = Preview(len(self.drafts), [], [], problems, self.warnings, extra)
        preview.answered = self._answered()
        preview.suggested = self._suggested()
        return preview

    def _about_earlier(self, reviewed: Review) -> Iterator[str]:
        if already := sum(item.already is not None for item in reviewed.certificates):
            yield (
                f"Already submitted, and left unchanged: {already:,} of these. "
                "A signed original sent now is not attached to them."
            )
        if self.attached:
            return
        signed = Certificate.objects.filter(
            lab=self.user.organisation_id,
            status=Certificate.Status.RETURNED,
            attachment__isnull=False,
            sample__status=Sample.Status.WAITING,
        )
        latest = dict(signed.order_by("pk").values_list("sample", "number"))
        for item in reviewed.certificates:
            if number := latest.get(item.sample.id):
                yield f"This replaces certificate {number}. {ATTACH_AGAIN}"

    def _suggested(self) -> dict[str, Any]:
        lacking = [name for name in NEEDED if not all(getattr(d, name) for d in self.drafts)]
        if not lacking:
            return {}
        tested_on = max((d.tested_on for d in self.drafts if d.tested_on), default=clock.today())
        usual = usual_details(self.user, self.spec.commodity, tested_on) | {"tested_on": tested_on}
        return {name: value for name, value in usual.items() if name in lacking}

    def _answered(self) -> list[str]:
        lots = self.file.lots
        readings = [
            p.name for p in self.spec.parameters if all(p.name in lot.readings for lot in lots)
        ]
        details = [name for name in DETAILS if all(lot.details.get(name) for lot in lots)]
        return [*(READING + name for name in readings), *details]

    def _problems(self, reviewed: Review) -> list[Problem]:
        """A detail that every row lacks is one thing to type, not a fault in each row."""
        lacking = {
            name for name in DETAILS if not any(getattr(draft, name) for draft in self.drafts)
        }
        problems = [problem for problem in reviewed.problems if problem.column not in lacking]
        if wanted := [what for name, what in NEEDED.items() if name in lacking]:
            problems.append(
                Problem(f"The file was read, but the certificate still needs {', '.join(wanted)}.")
            )
        return list(dict.fromkeys([*problems, *reviewed.conflicts]))

    def _summary(self, draft: Draft, grade: Grade, drawn: bool) -> dict[str, Any]:
        result = grade.as_json()
        bands = {f["parameter"]: f for f in result["findings"]}
        return {
            **{
                key: result[key]
                for key in ("outcome", "failed", "missing", "discount_pct", "readings")
            },
            "price_terms": result.get("price_terms", []),
            "labels": {name: bands[name]["label"] for name in (*grade.failed, *grade.missing)},
            "sample": draft.sample,
            "number": draft.number,
            "rows": len(draft.bales) or 1,
            "warnings": draft.warnings,
            "cells": [
                [bands.get(p.name, {}).get(key) for key in ("reading", "band")]
                for p in self.spec.parameters
            ],
            "strips": strips(grade.spec, result, [bale.readings for bale in draft.bales])
            if drawn
            else [],
        }

    def save(self, job: Import) -> str:
        for draft in self.drafts:  # whoever accepts a certificate sees what was doubted of its file
            draft.warnings = [*draft.warnings, *self.file.warnings]
        submission = self._submission or Submission(self.user, self.drafts)
        reviewed = submission.submit(job.file, job.attachment)
        new = sum(item.already is None for item in reviewed)
        before = f"; {len(reviewed) - new:,} had been already" if new < len(reviewed) else ""
        return f"{new:,} certificate{'s' * (new != 1)} submitted{before}."
