"""An installation's data folder, keys and database."""

import secrets
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection

from ncdex_delivery import storage
from ncdex_delivery.db import trigrams
from ncdex_delivery.db.schema import migrations_pending
from ncdex_delivery.disk import make_folder
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.private_files import write_private

# A table that `restore` makes as it loads the rows, and drops when all is done.
UNFINISHED_RESTORE = "ncdex_unfinished_restore"
# A file in a home whose database is PostgreSQL, against a shell that lacks DATABASE_URL.
ON_POSTGRESQL = "on-postgresql"
CUT_SHORT = "A restore was cut short. Run `ncdex-delivery restore` again, with the same backup."
WAY_TO_A_NEW_SIGNER = "To sign with another key from now on, add --new-signer to `init`."


def table_names() -> list[str]:
    # Merely connecting would create an SQLite file.
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists():
        return []
    return connection.introspection.table_names()


def holds_rows(table: str) -> bool:
    if table not in table_names():
        return False
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
        return cursor.fetchone() is not None


def database_exists() -> bool:
    return "contracts_specificationversion" in table_names()


def describe_database() -> str:
    name = connection.settings_dict["NAME"]
    host = connection.settings_dict["HOST"]
    if connection.vendor == "sqlite":
        return f"SQLite, {name}"
    return f"PostgreSQL, {name} on {host or 'this machine'}"


def describe_signer() -> str:
    from ncdex_delivery.pdf import keys

    certificate = keys.signing_certificate()
    damage = keys.damage_notice()
    lines = (
        f"Signer: {certificate.subject.rfc4514_string()}, SHA-256 {keys.fingerprint(certificate)}",
        keys.expiry_notice(certificate),
        damage and f"{damage} {keys.MENDING}",
    )
    return "\n".join(filter(None, lines))


def check_database() -> None:
    """That it answers, and is of the kind that this home goes with."""
    note = settings.DATA_DIR / ON_POSTGRESQL
    if connection.vendor == "sqlite" and note.exists():
        raise CommandError(
            f"The installation in {settings.DATA_DIR} is on PostgreSQL. Set DATABASE_URL. If you "
            f"do mean to use SQLite, delete {note}.",
            returncode=2,
        )
    try:
        table_names()
    except DatabaseError as error:
        raise database_fault("cannot be opened", error) from None


def database_fault(what: str, cause: object) -> CommandError:
    advice = (
        "If the file is damaged, move it aside and restore a backup."
        if connection.vendor == "sqlite"
        else "Start it, or check DATABASE_URL."
    )
    said = " ".join(str(cause).split())[:500]
    return CommandError(
        f"The database ({describe_database()}) {what}. {advice} {said}", returncode=2
    )


def check_intact() -> None:
    """SQLite finds a damaged page only when it reads it."""
    if connection.vendor != "sqlite" or not table_names():
        return
    try:
        with connection.cursor() as cursor:
            (verdict,) = cursor.execute("PRAGMA quick_check(1)").fetchone()
    except DatabaseError as error:
        verdict = error
    if verdict != "ok":
        raise database_fault("is damaged", verdict)


def _refuse_lost_database() -> None:
    """An empty one would issue the same numbers again, under the same signer."""
    files = settings.DATA_DIR / "files"
    if not (settings.DEMO or database_exists()) and any(p.is_file() for p in files.rglob("*")):
        raise CommandError(
            f"{files} holds an installation's files, but the database ({describe_database()}) is "
            "empty. Check DATABASE_URL, or run `ncdex-delivery restore` with your latest backup. "
            "To begin anew, set NCDEX_HOME to an empty folder.",
            returncode=2,
        )


def _refuse_unfinished_restore() -> None:
    if UNFINISHED_RESTORE in table_names():
        raise CommandError(CUT_SHORT, returncode=2)


def _check_signer(new_signer: bool) -> None:
    """A lost key or a forgotten variable must never turn, unasked, into a new signer."""
    from ncdex_delivery.pdf import keys, signing

    if settings.SIGNING_PKCS12:
        signing.check_signing_key()
    has_signed = bool(keys.kept_certificates(settings.KEYS_DIR))
    if not (new_signer or has_signed) and holds_rows("accounts_user"):
        raise Refused(
            f"The database is in use, but its keys are not in {settings.KEYS_DIR}. Check "
            f"NCDEX_HOME, or unpack keys/ from a backup. {WAY_TO_A_NEW_SIGNER}"
        )
    if not (settings.SIGNING_PKCS12 or new_signer) and (has_signed or keys.key_path().exists()):
        try:
            signing.check_signing_key()
        except InputError as fault:
            raise Refused(
                f"{fault}. Mend that, or name your key in NCDEX_SIGNING_PKCS12. "
                + WAY_TO_A_NEW_SIGNER
            ) from None


def make_home() -> None:
    make_folder(settings.DATA_DIR, 0o700)
    storage.check_writable()


def migrate() -> None:
    note = settings.DATA_DIR / ON_POSTGRESQL
    if connection.vendor == "postgresql" and not note.exists():
        write_private(note, b"While this file is here, no command runs without DATABASE_URL.\n")
    call_command("migrate", verbosity=0, interactive=False)
    trigrams.lay()


def prepare(*, new_signer: bool = False) -> None:
    """Make whatever is missing, and bring the database up to this release. Safe to repeat."""
    from ncdex_delivery.pdf import keys

    check_database()
    check_intact()
    _refuse_unfinished_restore()
    _refuse_lost_database()
    _check_signer(new_signer or settings.DEMO)
    make_home()
    if not settings.HAS_SECRET_KEY:
        settings.SECRET_KEY = secrets.token_urlsafe(48)
        settings.HAS_SECRET_KEY = True
        write_private(settings.KEYS_DIR / "secret-key", settings.SECRET_KEY.encode())
    if new_signer:
        keys.give_up_former_key()
    keys.make_signing_key()
    migrate()


def require_installation(*, current: bool = True) -> None:
    check_database()
    _refuse_unfinished_restore()
    _refuse_lost_database()
    if database_exists() and not settings.HAS_SECRET_KEY:
        raise CommandError(
            f"{settings.KEYS_DIR / 'secret-key'} is missing or damaged. Check NCDEX_HOME, copy it "
            "from keys/ in a backup, or run `ncdex-delivery init` to make another, which signs "
            "everybody out.",
            returncode=2,
        )
    if not database_exists():
        command = "demo" if settings.DEMO else "init"
        raise CommandError(
            f"There is no installation in {settings.DATA_DIR}. Run `ncdex-delivery {command}`.",
            returncode=2,
        )
    if current and migrations_pending():
        raise CommandError(
            "The database is from an earlier release. Back it up, then run `ncdex-delivery init`.",
            returncode=2,
        )
