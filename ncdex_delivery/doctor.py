"""Whether an installation is fit to run, and how to mend what is not. It changes no record."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import NamedTuple
from urllib.parse import urlsplit
from urllib.request import urlopen

from django.conf import settings
from django.core import mail
from django.core.cache import caches
from django.core.management import CommandError

from ncdex_delivery import clock, heartbeat, installation, storage
from ncdex_delivery.backups import last_backup
from ncdex_delivery.celery import app
from ncdex_delivery.contracts.models import Holiday
from ncdex_delivery.db import guards
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.pdf import keys, signing

OK = "ok"
WARNING = "warning"
FAILED = "FAILED"
SKIPPED = "skipped"
PATIENCE_SECONDS = 5
MISSED_SWEEPS = 3
BACKUP_DAYS = 2
FEWEST_HOLIDAYS = 10  # the exchange has closed on more weekdays than this in every year we list
LOOPBACK = ("127.0.0.1", "localhost", "::1")
TAKE_A_BACKUP = "Run `ncdex-delivery backup FILE` daily, and copy the file to another machine."


class Finding(NamedTuple):
    verdict: str
    found: str
    remedy: str = ""


def examine() -> Iterator[tuple[str, Finding]]:
    """A check that rests on a failed one is skipped, so that one fault is reported once."""
    checks: list[tuple[str, Callable[[], Finding], tuple[str, ...]]] = [
        ("address", check_address, ()),
        ("keys", check_keys, ()),
        ("database", check_database, ()),
        ("broker", check_broker, ()),
        ("worker", check_worker, ("database", "broker")),
        ("storage", check_storage, ("database",)),
        ("mail", check_mail, ()),
        ("holidays", check_holidays, ("database",)),
        ("backup", check_backup, ("database",)),
    ]
    failed = set()
    for name, check, needs in checks:
        if unmet := [each for each in needs if each in failed]:
            yield name, Finding(SKIPPED, f"Mend the {unmet[0]} first.")
            continue
        try:
            finding = check()
        except (CommandError, Refused) as refusal:  # these carry their own remedy
            finding = Finding(FAILED, str(refusal))
        except Exception as error:  # one broken check must not hide the rest
            finding = Finding(FAILED, repr(error), f"Check the {name} settings in the manual.")
        if finding.verdict == FAILED:
            failed.add(name)
        yield name, finding


def check_address() -> Finding:
    url = settings.PUBLIC_URL
    parts = urlsplit(settings.PUBLIC_URL)
    choose = "Set NCDEX_URL to the public https:// address before the first document is issued."
    if not settings.PUBLIC_URL_GIVEN:
        return Finding(WARNING, "NCDEX_URL is not set, so QR codes lead to this machine.", choose)
    if parts.scheme == "https" and not settings.PROXY_COUNT:
        return Finding(
            FAILED,
            f"{url} needs a TLS proxy, and none is trusted.",
            "Set NCDEX_PROXIES=1, and have the proxy set X-Forwarded-For and X-Forwarded-Proto.",
        )
    try:
        with urlopen(f"{url}/login/", timeout=PATIENCE_SECONDS) as page:
            ours = "X-Request-ID" in page.headers
    except OSError as error:
        return Finding(
            FAILED,
            f"{url} does not answer from here ({' '.join(str(error).split())}).",
            "Start the server. Check NCDEX_URL, its DNS name, and the proxy's certificate and "
            "X-Forwarded-Proto.",
        )
    if not ours:
        return Finding(
            FAILED, f"Something else answers at {url}.", "Check NCDEX_URL and the proxy."
        )
    if parts.hostname in LOOPBACK:
        return Finding(WARNING, f"{url} answers, but only on this machine.", choose)
    if parts.scheme == "http":
        return Finding(WARNING, f"{url} answers, but passwords travel unencrypted.", choose)
    return Finding(OK, f"{url} answers.")


def check_keys() -> Finding:
    if not settings.HAS_SECRET_KEY:
        return Finding(
            FAILED,
            f"The secret key in {settings.KEYS_DIR} is missing or damaged.",
            "Check NCDEX_HOME, or run `ncdex-delivery init`.",
        )
    renew = (
        "Renew the file or copy it from keys/ in a backup; or name an RSA or ECDSA key in "
        "NCDEX_SIGNING_PKCS12 and run `ncdex-delivery init`; or add --new-signer to `init` for a "
        "self-made one. Old documents will still verify."
    )
    try:
        certificate = signing.check_signing_key()
    except InputError as fault:
        return Finding(FAILED, f"{fault}.", renew)
    if damage := keys.damage_notice():
        return Finding(FAILED, damage, keys.MENDING)
    if notice := keys.expiry_notice(certificate):
        return Finding(WARNING, f"{keys.key_path()}: {notice}", renew)
    return Finding(
        OK, f"{keys.key_path()} signs until {clock.date_of(certificate.not_valid_after_utc)}."
    )


def check_database() -> Finding:
    installation.require_installation()
    installation.check_intact()
    if missing := guards.missing():
        return Finding(
            FAILED,
            f"{len(missing)} triggers that guard issued records are missing.",
            "Run `ncdex-delivery init` to lay them again, then `ncdex-delivery verify`.",
        )
    return Finding(OK, f"{installation.describe_database()}.")


def _queued() -> int:
    impatient = {"socket_timeout": PATIENCE_SECONDS, "socket_connect_timeout": PATIENCE_SECONDS}
    with app.connection_for_write(transport_options={"max_retries": 0, **impatient}) as broker:
        return int(broker.default_channel.client.llen(app.conf.task_default_queue))


def check_broker() -> Finding:
    if not settings.REDIS_URL:
        return Finding(OK, "There is no REDIS_URL, so `serve` does the background work.")
    try:
        waiting = _queued()
        caches["shared"].get("probe")
    except Exception as error:  # kombu and redis each have their own
        return Finding(
            FAILED,
            f"Redis cannot be used ({error}).",
            "Start it, or check REDIS_URL. For a private authority, add ?ssl_ca_certs=FILE.",
        )
    if "ssl_cert_reqs=none" in settings.REDIS_URL:
        return Finding(
            WARNING,
            "Redis answers, but its certificate is not checked.",
            "In REDIS_URL, put ssl_ca_certs=FILE in place of ssl_cert_reqs=none.",
        )
    return Finding(OK, f"Redis answers, with {waiting} jobs waiting.")


def check_worker() -> Finding:
    last = heartbeat.last()
    if last:
        age = (clock.now() - last).total_seconds()
        if age <= MISSED_SWEEPS * settings.SWEEP_SECONDS:
            return Finding(OK, f"Background work last ran {age:.0f} seconds ago.")
    if not settings.REDIS_URL:
        remedy = "Start `ncdex-delivery serve`. Under gunicorn, set REDIS_URL and run Celery."
    elif _queued():
        remedy = "Jobs are waiting. Start `celery --app ncdex_delivery worker`."
    else:
        remedy = (
            "Start `celery --app ncdex_delivery beat` and a worker, and allow them "
            f"{settings.SWEEP_SECONDS} seconds."
        )
    since = f"since {last.astimezone(clock.IST):%d %b %Y, %H:%M} IST" if last else "yet"
    return Finding(FAILED, f"Background work has not run {since}.", remedy)


def check_storage() -> Finding:
    storage.check_holds(storage.sampled_paths())
    storage.check_writable()
    return Finding(OK, "It takes a new file, and has the oldest and newest.")


def check_mail() -> Finding:
    if not settings.HAS_EMAIL:
        return Finding(OK, "There is no EMAIL_URL, so officers hand out password links.")
    server = f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
    if ".smtp." not in settings.EMAIL_BACKEND:
        return Finding(WARNING, "EMAIL_URL sends no mail.", "Name an smtp+tls:// server in it.")
    try:
        with mail.get_connection():  # it signs in, and sends nothing
            pass
    except OSError as error:
        return Finding(
            FAILED,
            f"{server} cannot be used ({error}).",
            "Check EMAIL_URL: smtp+tls:// is for port 587, and smtp+ssl:// for 465.",
        )
    if settings.DEFAULT_FROM_EMAIL.endswith("@localhost"):
        return Finding(
            WARNING,
            f"{server} answers, but mail from {settings.DEFAULT_FROM_EMAIL} is often thrown away.",
            "Set NCDEX_FROM_EMAIL.",
        )
    return Finding(OK, f"{server} answers.")


def check_holidays() -> Finding:
    """They are copied in a year ahead, before the exchange's circular, and they move expiries."""
    today = clock.today()
    remedy = (
        "Have an officer compare Holidays in the admin site with the exchange's circular, import "
        "what is missing, and take '(estimated)' out of each confirmed name."
    )
    counts = []
    years = [today.year]
    if today.month == 12:  # its last pay-ins, and the nearest expiry, fall in the new year
        years.append(today.year + 1)
    for year in years:
        days = dict(Holiday.objects.filter(date__year=year).values_list("date", "name"))
        guessed = [day for day, name in days.items() if "estimated" in name and day >= today]
        if not days:
            return Finding(FAILED, f"No holiday is listed for {year}.", remedy)
        if guessed:
            return Finding(
                WARNING, f"{len(guessed)} of {year}'s are estimates, from {min(guessed)}.", remedy
            )
        if len(days) < FEWEST_HOLIDAYS:
            return Finding(WARNING, f"Only {len(days)} are listed for {year}.", remedy)
        counts.append(f"{len(days)} in {year}")
    return Finding(OK, f"{', '.join(counts)}.")


def check_backup() -> Finding:
    last = last_backup()
    if last is None:
        return Finding(WARNING, "None has been made from this home.", TAKE_A_BACKUP)
    made = f"{last.path}, made {last.made_at.astimezone(clock.IST):%d %b %Y, %H:%M} IST"
    if last.shortcomings:
        return Finding(
            FAILED,
            f"{made}, is not whole. {' '.join(last.shortcomings)}",
            "Copy what is named from an earlier backup, then take another.",
        )
    if clock.now() - last.made_at > timedelta(BACKUP_DAYS):
        return Finding(FAILED, f"{made}, is over {BACKUP_DAYS} days old.", TAKE_A_BACKUP)
    return Finding(OK, f"{made}.")
