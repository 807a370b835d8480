"""Making a backup, while the server runs."""

import hashlib
import json
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from ncdex_delivery import clock
from ncdex_delivery.backups.archive import (
    FORMAT,
    KEPT_APPS,
    MANIFEST,
    OWN_KEY,
    Schema,
    keys_in_force,
    member_of,
)
from ncdex_delivery.db.snapshot import one_moment
from ncdex_delivery.digests import canonical
from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.pdf import keys
from ncdex_delivery.private_files import private_file, write_private

NOTE = "last-backup.json"


class LastBackup(NamedTuple):
    made_at: datetime
    path: str
    shortcomings: list[str]


def back_up(target: Path) -> dict[str, Any]:
    if target.exists():
        raise InputError(Problem("already exists; a backup never overwrites", file=str(target)))
    if not target.parent.is_dir():
        raise InputError(Problem("there is no such folder", file=str(target.parent)))
    with (
        private_file(target) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive,
        one_moment(),
    ):
        manifest = _fill(archive)
    made = LastBackup(manifest["made_at"], str(target.absolute()), shortcomings(manifest))
    with suppress(OSError):  # a full home must not fail the backup that rescues it
        write_private(settings.DATA_DIR / NOTE, canonical(made._asdict()).encode())
    return manifest


def last_backup() -> LastBackup | None:
    note = settings.DATA_DIR / NOTE
    if not note.exists():
        return None
    noted = json.loads(note.read_bytes())
    made_at = datetime.fromisoformat(noted["made_at"])
    return LastBackup(made_at, noted["path"], noted["shortcomings"])


def shortcomings(manifest: dict[str, Any]) -> list[str]:
    found = []
    if lost := manifest["lost_files"]:
        found.append(f"{len(lost)} stored files were missing and are not in it, such as {lost[0]}.")
    if damaged := manifest["damaged_files"]:
        found.append(
            f"{len(damaged)} stored files no longer match their SHA-256, such as {damaged[0]}."
        )
    if key := manifest["lost_key"]:
        found.append(
            f"The signing key {key} could not be read: it is missing or damaged, or its password "
            "is wrong."
        )
    if damage := manifest["damaged_signers"]:
        found.append(f"{damage} {keys.MENDING}")
    return found


def _write(archive: zipfile.ZipFile, name: str, chunks: Iterable[bytes]) -> str:
    total = hashlib.sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        for chunk in chunks:
            total.update(chunk)
            member.write(chunk)
    return total.hexdigest()


def _fill(archive: zipfile.ZipFile) -> dict[str, Any]:
    applied = sorted(MigrationRecorder(connection).applied_migrations())
    schema = Schema(applied)
    if schema.from_later_release:
        raise Refused("The database is from a later release. Back it up with that release.")
    sums = {}
    lost = []
    damaged = []
    for model in schema.tables:
        rows = model._base_manager.order_by("pk").values()
        lines = (f"{canonical(row)}\n".encode() for row in rows.iterator(1000))
        sums[member_of(model)] = _write(archive, member_of(model), lines)
        if model._meta.label != "imports.StoredFile":
            continue
        # A file is written before its row and never changed, so these are all of this moment.
        for row in rows.iterator(1000):
            name = f"files/{row['path']}"
            try:
                stored = default_storage.open(row["path"])
            except FileNotFoundError:
                lost.append(row["path"])
                continue
            with stored:
                sums[name] = _write(archive, name, stored.chunks())
            if sums[name] != row["sha256"]:
                damaged.append(row["path"])
    saved = keys_in_force()
    signing_key = saved.get(OWN_KEY if keys.own_key_path() else keys.SELF_MADE, b"")
    for name, content in saved.items():
        sums[f"keys/{name}"] = _write(archive, f"keys/{name}", [content])
    manifest = {
        "format": FORMAT,
        "made_at": clock.now(),
        "demo": settings.DEMO,
        # Less a library's unknown ones, whose columns were not read.
        "migrations": [m for m in applied if m in schema.migrations or m[0] not in KEPT_APPS],
        "sha256": sums,
        "own_key": keys.own_key_path() is not None,
        "lost_files": lost,
        "damaged_files": damaged,
        "damaged_signers": keys.damage_notice(),
        "lost_key": "" if keys.is_sound(signing_key) else str(keys.key_path()),
    }
    archive.writestr(MANIFEST, canonical(manifest))
    return manifest
