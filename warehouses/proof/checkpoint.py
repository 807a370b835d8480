"""The signed file that says how far the records were checked, and found sound.

Its first line is the signature, and the rest is the JSON that was signed.
"""

import json
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.conf import settings

from ncdex_delivery.accounts.audit import Head
from ncdex_delivery.digests import canonical
from ncdex_delivery.pdf import keys
from ncdex_delivery.private_files import write_private
from warehouses.proof.marks import Mark
from warehouses.proof.scope import Known

# Signed with the rest, so that nothing else that this key has signed can pass for a checkpoint.
PURPOSE = b"ncdex-delivery checkpoint\n"


class Untrusted(Exception):
    """Says why a checkpoint cannot be gone on from."""


@dataclass
class Checkpoint:
    at: datetime
    program: str  # a digest of the code that made it
    marks: dict[str, Mark]  # by table
    known: Known


def path() -> Path:
    return Path(settings.DATA_DIR, "checkpoint")


def _sign(content: bytes) -> bytes:
    place = keys.key_path()
    password = keys.key_password()
    held = keys.read_key(place)
    certificate = keys.certificate_of(held, password, place)
    keys.check_fit(certificate, place)
    keys.keep_certificate(certificate)
    key = pkcs12.load_key_and_certificates(held, password)[0]
    if isinstance(key, rsa.RSAPrivateKey):
        return key.sign(PURPOSE + content, padding.PKCS1v15(), hashes.SHA256())
    assert isinstance(key, ec.EllipticCurvePrivateKey)
    return key.sign(PURPOSE + content, ec.ECDSA(hashes.SHA256()))


def _signed_by(certificate: x509.Certificate, signature: bytes, content: bytes) -> bool:
    key = certificate.public_key()
    try:
        if isinstance(key, rsa.RSAPublicKey):
            key.verify(signature, PURPOSE + content, padding.PKCS1v15(), hashes.SHA256())
        elif isinstance(key, ec.EllipticCurvePublicKey):
            key.verify(signature, PURPOSE + content, ec.ECDSA(hashes.SHA256()))
        else:
            return False
    except InvalidSignature:
        return False
    return True


def write(checkpoint: Checkpoint) -> None:
    known = checkpoint.known
    content = canonical(
        {
            "at": checkpoint.at,
            "program": checkpoint.program,
            "marks": {table: mark._asdict() for table, mark in checkpoint.marks.items()},
            "heads": known.heads,
            "specifications": known.specifications,
            "holdings": list(known.holdings.items()),
        }
    ).encode()
    write_private(path(), _sign(content).hex().encode() + b"\n" + content)


def _parsed(content: bytes) -> Checkpoint:
    said = json.loads(content)
    known = Known(
        {chain: Head(*head) for chain, head in said["heads"].items()},
        said["specifications"],
        {tuple(key): list(map(Decimal, totals)) for key, totals in said["holdings"]},
    )
    marks = {table: Mark(**mark) for table, mark in said["marks"].items()}
    return Checkpoint(datetime.fromisoformat(said["at"]), said["program"], marks, known)


def read() -> Checkpoint | None:
    try:
        first_line, _, content = path().read_bytes().partition(b"\n")
        signature = bytes.fromhex(first_line.decode())
    except FileNotFoundError:
        return None
    except OSError as error:
        raise Untrusted(f"cannot be read ({error.strerror})") from None
    except ValueError:
        raise Untrusted("is damaged") from None
    signers = keys.certificates_in(settings.KEYS_DIR)
    if not any(_signed_by(signer, signature, content) for signer in signers):
        raise Untrusted("is damaged, altered, or signed by no key of this installation")
    try:
        return _parsed(content)
    except (ArithmeticError, LookupError, TypeError, ValueError):
        raise Untrusted("is in a form that this release does not know") from None
