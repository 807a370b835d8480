"""Where a webhook may lead: to the public internet by HTTPS, or to a host the operator allows."""

import re
import socket
from ipaddress import IPv6Address, ip_address, ip_network
from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings

from ncdex_delivery.errors import InputError

PORTS = {"https": 443, "http": 80}
_HOST = re.compile(r"([a-z0-9_-]{1,63}\.)*[a-z0-9_-]{1,63}|[0-9a-f:]*:[0-9a-f.]*")
_PUBLIC_V6 = ip_network("2000::/3")
_PROTOCOL_USE = ip_network("192.0.0.0/24")  # older Pythons call most of it global
OPERATOR = "The operator can allow its host in NCDEX_WEBHOOK_HOSTS."


class Address(NamedTuple):
    scheme: str
    host: str
    port: int
    target: str  # the path and query

    @property
    def allowed(self) -> bool:
        return bool({(self.host, self.port), (self.host, None)} & set(settings.WEBHOOK_HOSTS))


def parse(url: str) -> Address:
    advice = "Write it as https://office.example/path, in plain letters with no spaces."
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        raise InputError(advice, "url") from None
    host = (parts.hostname or "").removesuffix(".")
    plain = re.fullmatch(r"[!-~]+", url) and "\\" not in url
    if not (plain and parts.scheme in PORTS and _HOST.fullmatch(host)) or port == 0:
        raise InputError(advice, "url")
    if "@" in parts.netloc or "#" in url:
        raise InputError("An address cannot hold a user name, a password or a #.", "url")
    target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    address = Address(parts.scheme, host, port or PORTS[parts.scheme], target)
    if address.scheme != "https" and not address.allowed:
        raise InputError(f"It must begin with https://. {OPERATOR}", "url")
    return address


def is_public(text: str) -> bool:
    ip = ip_address(text)
    if isinstance(ip, IPv6Address):
        # Other ranges, and these two tunnels, can wrap a private IPv4 address.
        return ip in _PUBLIC_V6 and ip.is_global and not (ip.sixtofour or ip.teredo)
    return ip.is_global and not ip.is_multicast and ip not in _PROTOCOL_USE


def resolve(address: Address) -> list[str]:
    """The IP addresses to connect to. Looking the name up again could give others."""
    found = socket.getaddrinfo(address.host, address.port, type=socket.SOCK_STREAM)
    ips = list(dict.fromkeys(str(each[4][0]) for each in found))
    if not address.allowed and not all(map(is_public, ips)):
        raise InputError(f"{address.host} is not a public address. {OPERATOR}", "url")
    return ips
