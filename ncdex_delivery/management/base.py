"""What the commands share: errors as exit status 2, files, progress, and serving."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.core.management import BaseCommand, CommandError, CommandParser
from django.core.wsgi import get_wsgi_application
from django.db import DatabaseError

from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.tables import MAX_BYTES, ReadOptions, check_size
from ncdex_delivery.tables.reading import Progress

SERVER_THREADS = 8


class Command(BaseCommand):
    requires_system_checks: Any = []
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--traceback",
        "--no-color",
        "--force-color",
    }

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except BrokenPipeError:
            _drop_unread_output()  # the reader, `head` perhaps, has all it wants
            return None
        except (InputError, Refused, PermissionDenied, OSError) as error:
            self.stderr.write(str(error))
            sys.exit(2)
        except DatabaseError as error:
            from ncdex_delivery.installation import database_fault

            raise database_fault("failed", error) from error


def _drop_unread_output() -> None:
    """Or Python would try to send it as it exits, and report a failure."""
    try:
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def read_file(name: str) -> bytes:
    try:
        with open(name, "rb") as file:
            check_size(Path(name).stat().st_size, name)
            content = file.read(MAX_BYTES + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", file=name)) from None
    check_size(len(content), name)
    return content


def pairs(texts: list[str], flag: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts:
        # A heading may hold an equals sign of its own.
        parts = text.rpartition("=") if flag == "--map" else text.partition("=")
        name, equals, value = (part.strip() for part in parts)
        if not (name and equals) or found.setdefault(name, value) != value:
            raise InputError(f"write '{text}' as NAME=VALUE, once for each name", flag)
    return found


def add_reading_arguments(parser: CommandParser) -> None:
    parser.add_argument("--sheet", default="", help="the workbook's sheet to read")
    parser.add_argument(
        "--decimal", default="", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,"
    )
    parser.add_argument("--encoding", default="", help="such as cp1252")
    parser.add_argument(
        "--map",
        action="append",
        default=[],
        metavar="COLUMN=FIELD",
        help="read the column with this heading as a field, or with COLUMN= ignore it",
    )
    parser.add_argument("--strict", action="store_true", help="make each warning an error")


def reading_options(options: dict[str, Any]) -> ReadOptions:
    return ReadOptions(
        options["sheet"], pairs(options["map"], "--map"), options["decimal"], options["encoding"]
    )


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """On a terminal, and only for work that lasts."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from tqdm import tqdm

    with tqdm(desc=label, unit="", unit_scale=True, delay=0.5, leave=False) as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield advance


def listen(host: str, port: int) -> Any:
    """Take the port now, so that a busy one is reported before any slow work."""
    from waitress import create_server

    from ncdex_delivery.web.middleware import MAX_REQUEST_BYTES

    try:
        server: Any = create_server(
            get_wsgi_application(),
            host=host,
            port=port,
            threads=SERVER_THREADS,
            max_request_body_size=MAX_REQUEST_BYTES * 2,
            clear_untrusted_proxy_headers=not settings.PROXY_COUNT,
        )
    except (OSError, ValueError, OverflowError) as error:
        raise CommandError(
            f"Cannot listen on {host}:{port} ({error}). Choose another --port.", returncode=2
        ) from None
    if not settings.PUBLIC_URL_GIVEN:
        settings.PUBLIC_URL = f"http://127.0.0.1:{getattr(server, 'effective_port', port)}"
    return server


def run(server: Any) -> None:
    sys.stdout.flush()
    with suppress(KeyboardInterrupt):
        server.run()
