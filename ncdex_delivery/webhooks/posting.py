"""One signed POST, in the Standard Webhooks format. It touches no database."""

import socket
import ssl
import threading
import time
from contextlib import closing, suppress
from datetime import UTC, datetime
from http.client import HTTPConnection, HTTPException
from typing import NamedTuple

from standardwebhooks import Webhook as Signer

from ncdex_delivery.errors import InputError
from ncdex_delivery.webhooks import addresses

SECONDS_TO_CONNECT = 5
SECONDS_TO_ANSWER = 15
MOST_IPS = 3
MOST_QUOTED = 200


class Post(NamedTuple):
    url: str
    id: str
    body: str
    secrets: list[str]


class Reply(NamedTuple):
    status: int | None
    outcome: str
    wait_seconds: int = 0
    milliseconds: int = 0

    @property
    def delivered(self) -> bool:
        return self.status is not None and 200 <= self.status < 300


def send(post: Post) -> Reply:
    started = time.monotonic()
    try:
        address = addresses.parse(post.url)
        with closing(_connect(address)) as link:
            reply = _exchange(link, address, post)
    except InputError as refusal:
        reply = Reply(None, f"Not sent: {refusal.problems[0].message}")
    except socket.gaierror:
        reply = Reply(None, "Its host name was not found.")
    except ssl.SSLCertVerificationError as error:
        reply = Reply(None, f"Its certificate is not trusted: {error.verify_message}")
    except TimeoutError:
        reply = Reply(None, "It did not answer in time.")
    except (OSError, HTTPException) as error:
        reply = Reply(None, f"No usable answer: {_printable(str(error) or type(error).__name__)}")
    return reply._replace(milliseconds=int((time.monotonic() - started) * 1000))


def _connect(address: addresses.Address) -> socket.socket:
    *first, last = addresses.resolve(address)[:MOST_IPS]
    for ip in first:
        with suppress(OSError):
            return socket.create_connection((ip, address.port), SECONDS_TO_CONNECT)
    return socket.create_connection((last, address.port), SECONDS_TO_CONNECT)


def _headers(post: Post) -> dict[str, str]:
    now = datetime.now(UTC)  # the receiver's clock is real, whatever time services act at
    return {
        "Content-Type": "application/json",
        "User-Agent": "ncdex-delivery",
        "webhook-id": post.id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(
            Signer(secret).sign(post.id, now, post.body) for secret in post.secrets
        ),
    }


def _exchange(link: socket.socket, address: addresses.Address, post: Post) -> Reply:
    """A socket's timeout is for each read, so a timer ends an answer that comes byte by byte."""
    late = threading.Event()

    def hang_up() -> None:
        late.set()
        with suppress(OSError):
            link.shutdown(socket.SHUT_RDWR)

    link.settimeout(SECONDS_TO_ANSWER)
    timer = threading.Timer(SECONDS_TO_ANSWER, hang_up)
    timer.daemon = True
    timer.start()
    try:
        reply = _request(link.dup(), address, post)
    except (OSError, HTTPException):
        if not late.is_set():
            raise
        raise TimeoutError from None
    finally:
        timer.cancel()
    if late.is_set():
        raise TimeoutError
    return reply


def _request(link: socket.socket, address: addresses.Address, post: Post) -> Reply:
    with closing(HTTPConnection(address.host, address.port)) as connection:
        connection.sock = link
        connection.default_port = addresses.PORTS[address.scheme]
        if address.scheme == "https":
            tls = ssl.create_default_context()
            connection.sock = tls.wrap_socket(link, server_hostname=address.host)
        connection.request("POST", address.target, post.body.encode(), _headers(post))
        with connection.getresponse() as answer:
            if 300 <= answer.status < 400:
                return Reply(answer.status, "It redirects, and redirects are not followed.")
            text = _printable(answer.read(MOST_QUOTED).decode(errors="replace"))
            wait = answer.headers.get("Retry-After", "").strip()
            seconds = int(wait) if wait.isdecimal() and len(wait) < 9 else 0
            return Reply(answer.status, text, seconds)


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text[:MOST_QUOTED]).strip()
