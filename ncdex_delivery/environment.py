"""Reading settings from the environment. A slip is refused by name, never taken for the default.

No message repeats a service's address, which may hold a password.
"""

import json
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, parse_qsl, urlencode, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured
from django.http.request import split_domain_port

env = environ.Env()
YES = ("1", "true", "yes", "y", "on", "ok")
NO = ("", "0", "false", "no", "n", "off")
LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "WARN", "ERROR", "CRITICAL")
DJANGO_STORAGE = "django.core.files.storage.FileSystemStorage"
SYNCED_STORAGE = "ncdex_delivery.storage.SyncedStorage"
ESCAPING = "In a password, write @ : / # ? as %40 %3A %2F %23 %3F."


def flag(name: str) -> bool:
    text = env.str(name, "").strip().lower()
    if text not in YES + NO:
        raise ImproperlyConfigured(f"{name} is '{text}'. Write 1 or 0.")
    return text in YES


def count(name: str, default: int, least: int = 0) -> int:
    text = env.str(name, "").strip() or str(default)
    if not text.isdecimal() or int(text) < least:
        raise ImproperlyConfigured(f"{name} is '{text}'. Write a whole number, {least} or more.")
    return int(text)


def log_level(default: str) -> str:
    text: str = env.str("NCDEX_LOG_LEVEL", "").strip().upper() or default
    if text not in LOG_LEVELS:
        raise ImproperlyConfigured(f"NCDEX_LOG_LEVEL is '{text}'. Write INFO, WARNING or ERROR.")
    return text


def _split(url: str, advice: str) -> SplitResult:
    try:
        parts = urlsplit(url.strip())
        _ = parts.port  # checked only when it is read
    except ValueError:
        raise ImproperlyConfigured(advice) from None
    return parts


def public_url(text: str) -> str:
    """It is frozen into signed documents, so a wrong one cannot be taken back."""
    advice = (
        f"NCDEX_URL is '{text}'. Write it as https://delivery.example, with a port if need be "
        "and nothing after it."
    )
    parts = _split(text, advice)
    host, _ = split_domain_port(parts.netloc)
    extra = parts.path.strip("/") or parts.query or parts.fragment
    if parts.scheme not in ("http", "https") or not host or extra:
        raise ImproperlyConfigured(advice)
    return f"{parts.scheme}://{parts.netloc.lower()}"


def hosts(name: str) -> list[tuple[str, int | None]]:
    """Names or addresses between commas, each with a port or for any."""
    found = []
    for text in env.str(name, "").replace(",", " ").split():
        host, port = split_domain_port(text)
        if not host:
            raise ImproperlyConfigured(
                f"{name} has '{text}'. Write a host alone, as office.example or 10.0.0.5:8080."
            )
        found.append((host.strip("[]"), int(port) if port else None))
    return found


def redis_url(text: str) -> str:
    """Left to itself, Celery takes any certificate from a rediss:// server."""
    advice = f"REDIS_URL is not of the form redis://host/0 or rediss://host/0. {ESCAPING}"
    parts = _split(text, advice)
    if not parts.scheme.startswith("redis") or "://" not in text:
        raise ImproperlyConfigured(advice)
    if parts.scheme != "rediss":
        return text.strip()
    options = dict(parse_qsl(parts.query))
    # Celery also knows CERT_REQUIRED, but the cache's client does not.
    wanted = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if wanted not in ("required", "optional", "none"):
        raise ImproperlyConfigured("In REDIS_URL, ssl_cert_reqs must be required or none.")
    options["ssl_cert_reqs"] = wanted
    if wanted != "none":
        options.setdefault("ssl_check_hostname", "true")
    return parts._replace(query=urlencode(options)).geturl()


def database(text: str) -> dict[str, Any]:
    advice = f"DATABASE_URL is not of the form postgres://user:password@host/name. {ESCAPING}"
    if text.partition("://")[0] not in env.DB_SCHEMES and not text.startswith("django.db."):
        raise ImproperlyConfigured(advice)
    try:
        config: dict[str, Any] = env.db_url_config(text)
    except ValueError:
        raise ImproperlyConfigured(advice) from None
    if not config.get("ENGINE", "").endswith(("postgresql", "sqlite3")):
        raise ImproperlyConfigured(advice)
    return config


def mail(text: str) -> dict[str, Any]:
    try:
        return dict(env.email_url_config(text or "dummymail://"))
    except (ImproperlyConfigured, ValueError):
        raise ImproperlyConfigured(
            f"EMAIL_URL is not of the form smtp+tls://user:password@host:587. {ESCAPING}"
        ) from None


def storage(text: str, folder: Path) -> dict[str, Any]:
    if not text:
        return {"BACKEND": SYNCED_STORAGE, "OPTIONS": {"location": folder}}
    advice = 'NCDEX_STORAGE is not JSON of the form {"BACKEND": "...", "OPTIONS": {...}}.'
    try:
        given = json.loads(text)
        backend = given["BACKEND"]
        options = dict(given.get("OPTIONS", {}))
    except (ValueError, TypeError, KeyError):
        raise ImproperlyConfigured(advice) from None
    if not isinstance(backend, str) or given.keys() - {"BACKEND", "OPTIONS"}:
        raise ImproperlyConfigured(advice)
    if backend.startswith("storages.") and not find_spec("storages"):
        raise ImproperlyConfigured("NCDEX_STORAGE needs the s3 extra: pip install '.[s3]'")
    if backend in (DJANGO_STORAGE, SYNCED_STORAGE):
        backend = SYNCED_STORAGE
        # Otherwise each process would keep files wherever it happened to be started.
        if not Path(options.get("location") or "").is_absolute():
            raise ImproperlyConfigured('NCDEX_STORAGE needs a full path as its "location".')
    return {"BACKEND": backend, "OPTIONS": options}


def secret_in(path: Path) -> str:
    """Empty if the file is missing or damaged, so that commands can say so."""
    try:
        secret = path.read_text("utf-8")
    except (FileNotFoundError, NotADirectoryError, UnicodeDecodeError):
        return ""
    return "" if "\0" in secret else secret
