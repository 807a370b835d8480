"""The key that signs documents: made at `init`, or the operator's own."""

from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path

from asn1crypto.pkcs12 import Pfx
from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.conf import settings

from ncdex_delivery.clock import IST
from ncdex_delivery.digests import sha256
from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.private_files import write_private

VALID_YEARS = 30
NOTICE_DAYS = 30
SELF_MADE = "signing.p12"
# Where the operator's own key is, so that a shell without the variable signs with no other.
OWN_KEY_NOTE = "own-key-path"
MENDING = (
    "`ncdex-delivery init` mends the present signer's. Copy a former one from keys/ in an earlier "
    "backup; or delete it, and check that signer's documents with --signer."
)


def own_key_path() -> Path | None:
    if settings.SIGNING_PKCS12:
        return Path(settings.SIGNING_PKCS12)
    note = settings.KEYS_DIR / OWN_KEY_NOTE
    if not note.exists():
        return None
    return settings.KEYS_DIR / note.read_text("utf-8", "replace").replace("\0", "").strip()


def note_own_key(path: Path | None) -> None:
    """A relative path is within the keys folder, and so survives a move of the home."""
    note = settings.KEYS_DIR / OWN_KEY_NOTE
    if path is None:
        note.unlink(missing_ok=True)
    else:
        write_private(note, str(path).encode())


def key_path() -> Path:
    return own_key_path() or settings.KEYS_DIR / SELF_MADE


def own_key_password() -> bytes | None:
    return settings.SIGNING_PASSWORD.encode() or None


def key_password() -> bytes | None:
    return own_key_password() if own_key_path() else None


def key_fault(message: str, place: object) -> InputError:
    return InputError(Problem(f"the signing key {message}", file=str(place)))


def read_key(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise key_fault(f"cannot be opened: {error.strerror}", path) from None


def _is_whole(content: bytes) -> bool:
    """As far as can be told without the password."""
    try:
        return bool(Pfx.load(content).native)
    except (ValueError, TypeError, KeyError):
        return False


@lru_cache(maxsize=4)
def certificate_of(content: bytes, password: bytes | None, place: object) -> x509.Certificate:
    """Cached by content, so a key renewed at the same path is seen at once."""
    try:
        key, certificate, _ = pkcs12.load_key_and_certificates(content, password)
    except (ValueError, UnsupportedAlgorithm):
        if not _is_whole(content):
            cause = "it is cut short, or not a PKCS#12 file"
        elif settings.SIGNING_PASSWORD and not password:
            cause = "it has a password, which is used only for a key named in NCDEX_SIGNING_PKCS12"
        else:
            state = "wrong" if password else "needed"
            cause = f"NCDEX_SIGNING_PASSWORD is {state}, or the file is damaged"
        raise key_fault(f"cannot be opened: {cause}", place) from None
    if key is None:
        raise key_fault("holds certificates only; export it with its private key", place)
    if certificate is None:
        raise key_fault("has no certificate", place)
    return certificate


def signing_certificate() -> x509.Certificate:
    path = key_path()
    return certificate_of(read_key(path), key_password(), path)


def is_sound(content: bytes) -> bool:
    """Whether a copy of the signing key would restore it. A nightly job may lack the password."""
    if own_key_path() and not own_key_password():
        return _is_whole(content)
    try:
        certificate_of(content, key_password(), key_path())
    except InputError:
        return False
    return True


def self_made_can_sign(content: bytes) -> bool:
    try:
        check_fit(certificate_of(content, None, SELF_MADE), SELF_MADE)
    except InputError:
        return False
    return True


def give_up_former_key() -> None:
    """A self-made key that is good signs again. One that is not is set aside, never deleted."""
    note_own_key(None)
    path = settings.KEYS_DIR / SELF_MADE
    named = settings.SIGNING_PKCS12 and Path(settings.SIGNING_PKCS12).resolve() == path.resolve()
    if path.exists() and not named and not self_made_can_sign(content := read_key(path)):
        path.replace(path.with_name(f"unusable-{sha256(content)[:16]}.p12"))


def _when(moment: datetime) -> str:
    return f"{moment.astimezone(IST):%d %b %Y, %H:%M} IST"


def check_fit(certificate: x509.Certificate, place: object) -> None:
    # The real time, which the signature will bear, and not the time that services act at.
    now = datetime.now(UTC)
    if now > certificate.not_valid_after_utc:
        raise key_fault(f"expired on {_when(certificate.not_valid_after_utc)}", place)
    if now < certificate.not_valid_before_utc:
        raise key_fault(f"is not valid until {_when(certificate.not_valid_before_utc)}", place)
    if not isinstance(certificate.public_key(), rsa.RSAPublicKey | ec.EllipticCurvePublicKey):
        raise key_fault("is neither RSA nor ECDSA, the kinds that PDF readers check", place)
    for extension in certificate.extensions:
        usage = extension.value
        if isinstance(usage, x509.KeyUsage) and not (
            usage.digital_signature or usage.content_commitment
        ):
            raise key_fault("has a certificate that does not allow signatures", place)


def expiry_notice(certificate: x509.Certificate) -> str:
    ends = certificate.not_valid_after_utc
    if ends - datetime.now(UTC) > timedelta(NOTICE_DAYS):
        return ""
    return f"The signing key expires on {_when(ends)}. No document can be signed after that."


def fingerprint(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex()


def keep_certificate(certificate: x509.Certificate) -> None:
    """Each certificate ever used is kept, so that documents outlive a change of key."""
    kept = settings.KEYS_DIR / f"signer-{fingerprint(certificate)[:16]}.pem"
    content = certificate.public_bytes(serialization.Encoding.PEM)
    try:
        if not kept.exists() or kept.read_bytes() != content:
            write_private(kept, content)
    except OSError as error:
        raise key_fault(f"has a certificate that cannot be kept: {error.strerror}", kept) from None


def make_signing_key() -> None:
    if not own_key_path() and not key_path().exists():
        write_private(key_path(), _self_made(), replace=False)
    certificate = signing_certificate()
    check_fit(certificate, key_path())
    keep_certificate(certificate)
    if settings.SIGNING_PKCS12:
        note_own_key(Path(settings.SIGNING_PKCS12).absolute())


def _self_made() -> bytes:
    key = ec.generate_private_key(ec.SECP256R1())
    now = datetime.now(UTC)
    label = "ncdex-delivery demo" if settings.DEMO else "ncdex-delivery self-made signing key"
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, label)])
    signing_only = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    certificate = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + timedelta(days=365 * VALID_YEARS))
        .add_extension(signing_only, critical=True)
        .sign(key, hashes.SHA256())
    )
    return pkcs12.serialize_key_and_certificates(
        None, key, certificate, None, serialization.NoEncryption()
    )


def kept_certificates(*folders: Path) -> dict[Path, x509.Certificate | None]:
    """None stands for a file that is damaged."""

    def loaded(path: Path) -> x509.Certificate | None:
        try:
            return x509.load_pem_x509_certificate(path.read_bytes())
        except (OSError, ValueError):
            return None

    return {path: loaded(path) for each in folders for path in sorted(each.glob("signer-*.pem"))}


def certificates_in(*folders: Path) -> list[x509.Certificate]:
    return [each for each in kept_certificates(*folders).values() if each is not None]


def damage_notice() -> str:
    kept = kept_certificates(settings.KEYS_DIR)
    damaged = ", ".join(str(path) for path, each in kept.items() if each is None)
    return damaged and f"A signer's certificate is damaged: {damaged}."
