"""Restoring a backup. All is checked first, no key is replaced, and a run can be repeated."""

import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from ncdex_delivery import installation
from ncdex_delivery.backups.archive import KEPT_APPS, OWN_KEY, keys_in_force, member_of
from ncdex_delivery.backups.examining import Backup
from ncdex_delivery.digests import sha256
from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.installation import UNFINISHED_RESTORE
from ncdex_delivery.pdf import keys, signing
from ncdex_delivery.private_files import write_private


def restore(source: Path, *, new_signer: bool = False) -> list[str]:
    """Gives what the operator should know of the result."""
    if not source.is_file():
        raise InputError(Problem("there is no such file", file=str(source)))
    try:
        with zipfile.ZipFile(source) as archive:
            return _restore(Backup(archive), new_signer)
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise InputError(Problem(f"not a whole backup: {error}", file=str(source))) from None


def _restore(backup: Backup, new_signer: bool) -> list[str]:
    installation.check_database()
    loaded = _loaded_already(backup)
    new_keys = _keys_to_write(backup, new_signer)
    own_key = _check_signer(backup, new_keys, new_signer)
    installation.make_home()

    for name, content in new_keys.items():
        write_private(settings.KEYS_DIR / name, content, replace=False)
    settings.HAS_SECRET_KEY = True
    if new_signer:
        keys.give_up_former_key()
        keys.make_signing_key()
    else:
        keys.note_own_key(own_key)
    warnings = _write_files(backup)
    if not loaded:
        _load_rows(backup)
    installation.migrate()
    with connection.cursor() as cursor:
        cursor.execute(f"DROP TABLE {UNFINISHED_RESTORE}")

    if backup.left_out:
        warnings.append(
            f"Left out, as the libraries here are older than the backup's: "
            f"{', '.join(backup.left_out)}."
        )
    try:
        keys.keep_certificate(signing.check_signing_key())
    except InputError as fault:  # an old backup's key has expired, but its records are good
        warnings.append(f"No document can be signed until you renew the key. {fault}.")
    return warnings


def _loaded_already(backup: Backup) -> bool:
    """By an earlier run that was cut short. Any other rows are somebody's records."""
    place = installation.describe_database()
    tables = installation.table_names()
    if UNFINISHED_RESTORE in tables:
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT digest FROM {UNFINISHED_RESTORE}")
            if cursor.fetchone() == (backup.digest,):
                return True
        raise Refused(
            f"The database ({place}) holds part of another backup. Restore that one again, or "
            "use an empty database."
        )
    if any(installation.holds_rows(model._meta.db_table) for model in backup.schema.tables):
        raise Refused(
            f"There is already an installation here ({place}). Restore into an empty home and "
            "database."
        )
    applied = MigrationRecorder(connection).applied_migrations() if tables else {}
    if {each for each in applied if each[0] in KEPT_APPS} - backup.schema.migrations:
        raise Refused(f"The database ({place}) has a later release's tables. Use an empty one.")
    return False


def _keys_to_write(backup: Backup, new_signer: bool) -> dict[str, bytes]:
    """A home may hold these very keys already, after a failed run or in a move to PostgreSQL."""
    wanted = {}
    in_force = keys_in_force()
    for name, content in backup.keys().items():
        path = settings.KEYS_DIR / name
        if new_signer and name == keys.SELF_MADE and not keys.self_made_can_sign(content):
            continue
        if not path.exists():
            wanted[name] = content
        elif content not in (path.read_bytes(), in_force.get(name)):
            raise Refused(
                f"{path} is not the backup's key, and a key is never overwritten. This is another "
                "installation's home, or the key has changed since: set NCDEX_HOME to an empty "
                "folder."
            )
    return wanted


def _check_signer(backup: Backup, new_keys: dict[str, bytes], new_signer: bool) -> Path | None:
    """That the key which will sign can be opened. Gives its path if it is the operator's own."""
    if settings.SIGNING_PKCS12:
        own_key: Path | None = Path(settings.SIGNING_PKCS12).absolute()
    elif new_signer:
        return None
    else:
        own_key = keys.own_key_path() or (Path(OWN_KEY) if backup.has_own_key else None)
    path = settings.KEYS_DIR / (own_key or keys.SELF_MADE)
    try:
        if path.parent.resolve() == settings.KEYS_DIR.resolve() and path.name in new_keys:
            content = new_keys[path.name]
            place = f"keys/{path.name} in the backup"
        elif own_key == Path(OWN_KEY) and not path.exists():
            raise InputError("The signing key could not be read when this backup was made")
        else:
            content = keys.read_key(path)
            place = str(path)
        certificate = keys.certificate_of(
            content, keys.own_key_password() if own_key else None, place
        )
        if new_signer:
            keys.check_fit(certificate, place)
    except InputError as fault:
        advice = (
            "Mend NCDEX_SIGNING_PKCS12, or unset it to use the backup's key."
            if settings.SIGNING_PKCS12
            else "Mend that, name a key in NCDEX_SIGNING_PKCS12, or add --new-signer to sign "
            "with a self-made one from now on."
        )
        raise Refused(f"{fault}. {advice} Nothing was restored.") from None
    return own_key


def _write_files(backup: Backup) -> list[str]:
    """The storage may be the old installation's too, so a good file is never touched."""
    unsound = []
    for row in backup.rows("tables/imports_storedfile.jsonl"):
        path = row["path"]
        member = f"files/{row['path']}"
        there = _stored_sum(path)
        if there == row["sha256"]:
            continue
        sound = backup.sums.get(member) == row["sha256"]
        if not sound:
            unsound.append(path)
        if sound or (there is None and member in backup.sums):
            default_storage.delete(path)
            default_storage.save(path, ContentFile(backup.archive.read(member)))
    if not unsound:
        return []
    return [
        f"{len(unsound)} stored files were lost or damaged before this backup was made, such as "
        f"{unsound[0]}. Copy them from files/ in an earlier one."
    ]


def _stored_sum(path: str) -> str | None:
    try:
        with default_storage.open(path) as file:
            return sha256(file.read())
    except FileNotFoundError:
        return None


def _load_rows(backup: Backup) -> None:
    MigrationExecutor(connection).migrate(backup.schema.last_migrations)
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(f"CREATE TABLE {UNFINISHED_RESTORE} (digest text)")
        cursor.execute(f"INSERT INTO {UNFINISHED_RESTORE} VALUES (%s)", [backup.digest])
        for model in backup.schema.tables:
            _load_table(model, backup.rows(member_of(model)))
        for statement in connection.ops.sequence_reset_sql(no_style(), backup.schema.tables):
            cursor.execute(statement)


def _load_table(model: type[models.Model], rows: Iterator[dict[str, Any]]) -> None:
    fields: dict[str, Any] = {field.attname: field for field in model._meta.fields}
    for field in fields.values():
        field.auto_now_add = field.auto_now = False  # these models are throwaway copies
    while batch := list(islice(rows, 1000)):
        model._base_manager.bulk_create(
            model(**{name: field.to_python(row[name]) for name, field in fields.items()})
            for row in batch
        )
