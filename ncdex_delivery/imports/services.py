"""An import's life: stored, read, corrected and read again, then saved whole or not at all."""

import gc
import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import asdict
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import F

from ncdex_delivery import clock, jobs
from ncdex_delivery.accounts.models import User
from ncdex_delivery.accounts.services import note
from ncdex_delivery.db.locks import lock
from ncdex_delivery.digests import jsonable
from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.imports.importers import Importer, importer_class
from ncdex_delivery.imports.models import ColumnMapping, Heading, Import, StoredFile
from ncdex_delivery.tables import NoTextError, ReadOptions, TableError, check_size
from ncdex_delivery.tables.reading import Progress

log = logging.getLogger(__name__)
Status = Import.Status
Upload = tuple[str, bytes]
TASK = "ncdex_delivery.imports.tasks.work_on_import"
# Smaller files are read while the user waits, which is quicker than a progress bar.
AT_ONCE_BYTES = 64 * 1024
MOST_PROBLEMS = 500
MOST_ATTEMPTS = 5
_USUAL_THRESHOLDS = gc.get_threshold()


def keep(upload: Upload) -> StoredFile:
    check_size(len(upload[1]), upload[0])
    return StoredFile.keep(*upload)


@transaction.atomic
def start(
    user: User,
    kind: str,
    file: Upload,
    answers: dict[str, str],
    attachment: Upload | None = None,
    options: dict[str, Any] | None = None,
    *,
    save: bool = False,
    queue: bool = True,
) -> Import:
    """With `save`, a file that has no problem is saved without a preview."""
    importer = importer_class(kind)(user, answers)
    remembered = ColumnMapping.objects.filter(
        organisation=user.organisation, layout=f"{kind}:{importer.layout}"
    ).first()
    options = dict(options or {})
    asked = options.get("mapping", {})
    earlier = {
        k: v for k, v in (remembered.mapping if remembered else {}).items() if k not in asked
    }
    options |= {"mapping": earlier | asked, "remembered": list(earlier)}
    options |= Heading.taught(kind, importer.layout)
    job: Import = Import.objects.create(
        kind=kind,
        user=user,
        organisation_id=user.organisation_id or 0,
        file=keep(file),
        attachment=keep(attachment) if attachment else None,
        answers=answers,
        options=options,
        status=Status.SAVING if save else Status.READING,
    )
    return _set_going(job) if queue else job


def _set_going(job: Import) -> Import:
    if job.file.size > AT_ONCE_BYTES:
        jobs.enqueue(TASK, job.pk, job.revision)
    else:
        work(job.pk, job.revision)
        job.refresh_from_db()
    return job


def _restart(user: User, job: Import, status: Import.Status, revision: int | None) -> Import:
    lock("import", job.pk)
    job = Import.find(user, job.pk)
    user.require(*importer_class(job.kind).roles)
    if job.running or job.status == Status.SAVED:
        raise Refused(f"Import {job} is already {job.status}.", "wrong_state")
    if revision not in (None, job.revision):
        raise Refused("This import was changed after you saw it. Look at it again.", "changed")
    if status == Status.SAVING and job.status != Status.READY:
        raise Refused("This import has problems to fix first.", "wrong_state")
    job.user = user
    job.status = status
    job.revision += 1
    job.attempts = 0
    job.progress = 0
    job.alive_at = clock.now()
    return job


@transaction.atomic
def read_again(
    user: User,
    job: Import,
    answers: dict[str, str],
    options: dict[str, Any],
    attachment: Upload | None = None,
) -> Import:
    job = _restart(user, job, Status.READING, None)
    importer = importer_class(job.kind)(user, answers)
    job.answers = answers
    job.options = options | Heading.taught(job.kind, importer.layout)
    job.attachment = keep(attachment) if attachment else job.attachment
    job.save()
    return _set_going(job)


@transaction.atomic
def confirm(
    user: User, job: Import, revision: int | None = None, ticked: list[str] | None = None
) -> Import:
    """`revision` is that of the preview the user saw, and `ticked` the warnings they accepted.

    A caller that cannot be asked gives none, and finds the warnings in the report.
    """
    job = _restart(user, job, Status.SAVING, revision)
    job.report["ticked"] = ticked
    job.save()
    return _set_going(job)


def _reading_options(job: Import) -> ReadOptions:
    given = {name: value for name, value in job.options.items() if name != "strict"}
    # Imports that were stored before choices were told apart hold all of them in one mapping.
    given.setdefault("remembered", list(given.get("mapping", ())))
    return ReadOptions(**given)


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """A file's rows are in use until the end, so searching them for cycles is wasted."""
    gc.set_threshold(1_000_000)
    try:
        yield
    finally:
        gc.set_threshold(*_USUAL_THRESHOLDS)  # not the former ones: imports may overlap


@_collecting_seldom()
def work(import_id: int, revision: int, progress: Progress | None = None) -> None:
    """Do what the import's status asks. A second run, or a late one, finds nothing to do."""
    mine = Import.objects.filter(pk=import_id, revision=revision, status__in=Import.RUNNING)
    if not mine.update(attempts=F("attempts") + 1, alive_at=clock.now()) or not (
        job := mine.first()
    ):
        return
    report: dict[str, Any] = {}
    status = Status.FAILED
    problems = []
    try:
        if job.attempts > MOST_ATTEMPTS:
            raise InputError("Work on this file was cut short several times. Nothing was saved.")
        importer = importer_class(job.kind)(job.user, job.answers)
        importer.attached = job.attachment_id is not None
        read = importer.read(
            job.file.read(), job.file.name, _reading_options(job), progress or _recorder(mine)
        )
        report.update(survey=asdict(read.survey), notes=read.notes)
        saving = job.status == Status.SAVING
        with importer.saving(job) if saving else nullcontext():
            problems = _preview(job, importer, read.warnings, report)
            # Saving reads the file again, and the books may have given rise to a new warning since.
            ticked = job.report.get("ticked")
            if saving and not problems and (ticked is None or {*report["warnings"]} <= {*ticked}):
                report["ticked"] = ticked
                _save(job, mine, importer, report)
                return
        status = Status.FAILED if problems else Status.READY
    except InputError as error:
        problems = error.problems
        if isinstance(error, TableError) and error.survey:
            report["survey"] = asdict(error.survey)
        elif isinstance(error, NoTextError) and importer_class(job.kind).takes_attachment:
            status = Status.SCAN
    except (Refused, PermissionDenied) as refusal:
        problems = [Problem(line) for line in str(refusal).splitlines()]
    report.update(
        problems=[asdict(p) for p in problems[:MOST_PROBLEMS]], problem_count=len(problems)
    )
    mine.update(status=status, report=jsonable(report), progress=100)


def _preview(
    job: Import, importer: Importer, file_warnings: list[str], report: dict[str, Any]
) -> list[Problem]:
    """Put it in the report, and give what stands in the way of saving."""
    preview = importer.preview()
    warnings = list(dict.fromkeys([*file_warnings, *preview.warnings]))
    if len(warnings) > MOST_PROBLEMS:
        warnings[MOST_PROBLEMS:] = [f"And {len(warnings) - MOST_PROBLEMS:,} more warnings."]
    report.update(vars(preview), warnings=warnings)
    if job.options.get("strict"):
        return [*preview.problems, *map(Problem, warnings)]
    return preview.problems


@transaction.atomic
def _save(job: Import, mine: Any, importer: Importer, report: dict[str, Any]) -> None:
    lock("import", job.pk)
    if not mine.exists():
        return
    report["done"] = importer.save(job)
    mine.update(status=Status.SAVED, report=jsonable(report), progress=100)
    key: dict[str, Any] = {
        "organisation": job.organisation,
        "layout": f"{job.kind}:{importer.layout}",
    }
    after: dict[str, Any] = {
        "file": job.file.sha256,
        "answers": job.answers,
        "options": job.options,
    }
    after["ticked"] = report["ticked"]
    note(job.user, "import.saved", job, report["done"], after=after)
    ColumnMapping.objects.update_or_create(**key, defaults={"mapping": job.options["mapping"]})


def _recorder(mine: Any) -> Progress:
    last = time.monotonic()

    def record(done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > 0.5:
            last = time.monotonic()
            mine.update(progress=min(90, 90 * done // max(total, 1)), alive_at=clock.now())

    return record
