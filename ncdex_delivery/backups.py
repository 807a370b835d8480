"""One archive of database, files and keys, which restores on either database.

Rows are written table by table as JSON, with the list of migrations they belong to. Restoring
builds that schema, loads the rows, and only then migrates forward, so old backups stay good.
"""

import hashlib
import json
import os
import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from ncdex_delivery import clock
from ncdex_delivery.db.snapshot import one_moment
from ncdex_delivery.digests import canonical
from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.installation import database_exists, prepare
from ncdex_delivery.pdf.keys import key_path
from ncdex_delivery.private_files import write_private

FORMAT = 1
MANIFEST = "manifest.json"
# Sessions, lock-outs and Django's own bookkeeping are made afresh.
KEPT_APPS = {"accounts", "contracts", "imports", "assaying", "warehouses", "knox", "otp_totp"}
UNUSED_TABLES = {"accounts_user_groups", "accounts_user_user_permissions"}
Migration = tuple[str, str]


def _tables(applied: list[Migration]) -> Iterator[type[models.Model]]:
    """The models as those migrations left them, whatever release is running."""
    state = MigrationExecutor(connection).loader.project_state(applied)
    for model in state.apps.get_models(include_auto_created=True):
        if model._meta.app_label in KEPT_APPS and model._meta.db_table not in UNUSED_TABLES:
            yield model


def _write(archive: zipfile.ZipFile, name: str, chunks: Iterator[bytes]) -> str:
    total = hashlib.sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        for chunk in chunks:
            total.update(chunk)
            member.write(chunk)
    return total.hexdigest()


def _stored(path: str) -> Iterator[bytes]:
    with default_storage.open(path) as file:
        yield from file.chunks()


def back_up(target: Path) -> dict[str, Any]:
    if target.exists():
        raise InputError(Problem("already exists; a backup never overwrites", file=str(target)))
    draft = target.with_name(target.name + ".part")
    try:
        with (
            open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as file,
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive,
            one_moment(),
        ):
            manifest = _fill(archive)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    return manifest


def _fill(archive: zipfile.ZipFile) -> dict[str, Any]:
    applied = sorted(MigrationExecutor(connection).loader.applied_migrations)
    sums, lost = {}, []
    for model in _tables(applied):
        rows = model._base_manager.order_by("pk").values()
        name = f"tables/{model._meta.db_table}.jsonl"
        sums[name] = _write(
            archive, name, (f"{canonical(row)}\n".encode() for row in rows.iterator(1000))
        )
        if model._meta.label == "imports.StoredFile":
            # A file is written before its row and never changed, so these are all of this moment.
            for path in (row["path"] for row in rows.iterator(1000)):
                if default_storage.exists(path):
                    sums[f"files/{path}"] = _write(archive, f"files/{path}", _stored(path))
                else:
                    lost.append(path)
    keys = {path.name: path.read_bytes() for path in settings.KEYS_DIR.glob("*") if path.is_file()}
    keys["secret-key"] = settings.SECRET_KEY.encode()
    if settings.SIGNING_PKCS12:
        keys["operator.p12"] = key_path().read_bytes()
    for name, content in keys.items():
        sums[f"keys/{name}"] = _write(archive, f"keys/{name}", iter([content]))
    manifest = {
        "format": FORMAT,
        "made_at": clock.now(),
        "demo": settings.DEMO,
        "migrations": applied,
        "sha256": sums,
        "lost_files": lost,
    }
    archive.writestr(MANIFEST, canonical(manifest))
    return manifest


def restore(source: Path) -> None:
    try:
        with zipfile.ZipFile(source) as archive:
            manifest = _examine(archive)
            _load(archive, manifest)
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise InputError(Problem(f"not a whole backup: {error}", file=str(source))) from None
    prepare()


def _examine(archive: zipfile.ZipFile) -> dict[str, Any]:
    """Everything that can be refused is refused before anything is written."""
    if MANIFEST not in archive.namelist():
        raise zipfile.BadZipFile("it has no manifest")
    manifest: dict[str, Any] = json.loads(archive.read(MANIFEST))
    known = MigrationLoader(None).graph.nodes
    if manifest["format"] > FORMAT or any(tuple(m) not in known for m in manifest["migrations"]):
        raise Refused("This backup is from a later release. Upgrade first.")
    if manifest["demo"] != settings.DEMO:
        raise Refused("A demo's backup restores only with --demo, and a real one only without.")
    if database_exists() and _holds_rows():
        raise Refused(
            "There is already an installation here. Restore into an empty home and database."
        )
    present = set(archive.namelist())
    for name, expected in manifest["sha256"].items():
        if name not in present:
            raise zipfile.BadZipFile(f"{name} is missing")
        with archive.open(name) as member:
            if hashlib.file_digest(member, "sha256").hexdigest() != expected:  # type: ignore[call-overload]
                raise zipfile.BadZipFile(f"{name} does not match its SHA-256")
    return manifest


def _holds_rows() -> bool:
    """A restore that was cut short leaves empty tables, and may be run again."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM contracts_specificationversion LIMIT 1")
        return cursor.fetchone() is not None


def _load(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> None:
    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    for name in manifest["sha256"]:
        folder, _, path = name.partition("/")
        if folder == "keys":
            write_private(settings.KEYS_DIR / Path(path).name, archive.read(name))
        elif folder == "files":
            default_storage.delete(path)
            default_storage.save(path, ContentFile(archive.read(name)))
    settings.HAS_SECRET_KEY = True
    applied = [(app, name) for app, name in manifest["migrations"]]
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    last = [
        m
        for m in applied
        if not any(c.key in applied and c.key[0] == m[0] for c in graph.node_map[m].children)
    ]
    executor.migrate(last)
    tables = list(_tables(applied))
    with transaction.atomic():
        for model in tables:
            with archive.open(f"tables/{model._meta.db_table}.jsonl") as member:
                _load_table(model, member)
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), tables):
                cursor.execute(statement)


def _load_table(model: type[models.Model], lines: IO[bytes]) -> None:
    fields: dict[str, Any] = {field.attname: field for field in model._meta.fields}
    for field in fields.values():
        field.auto_now_add = field.auto_now = False  # these models are throwaway copies
    while batch := list(islice(lines, 1000)):
        model._base_manager.bulk_create(
            model(
                **{name: fields[name].to_python(value) for name, value in json.loads(line).items()}
            )
            for line in batch
        )
