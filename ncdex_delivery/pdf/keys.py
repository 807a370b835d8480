"""The key that signs documents: made at `init`, or the operator's own."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12
from django.conf import settings

from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.private_files import write_private

VALID_YEARS = 30


def key_path() -> Path:
    return Path(settings.SIGNING_PKCS12 or settings.KEYS_DIR / "signing.p12")


def key_password() -> bytes | None:
    return (
        settings.SIGNING_PASSWORD.encode()
        if settings.SIGNING_PKCS12 and settings.SIGNING_PASSWORD
        else None
    )


def signing_certificate() -> x509.Certificate:
    try:
        _, certificate, _ = pkcs12.load_key_and_certificates(
            key_path().read_bytes(), key_password()
        )
    except (OSError, ValueError) as error:
        raise InputError(
            Problem(f"the signing key cannot be opened: {error}", file=str(key_path()))
        ) from None
    if certificate is None:
        raise InputError(Problem("the signing key has no certificate", file=str(key_path())))
    return certificate


def fingerprint(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex()


def make_signing_key() -> None:
    """Each certificate ever used is kept, so that documents outlive a change of key."""
    if not settings.SIGNING_PKCS12 and not key_path().exists():
        write_private(key_path(), _self_made())
    certificate = signing_certificate()
    kept = settings.KEYS_DIR / f"signer-{fingerprint(certificate)[:16]}.pem"
    write_private(kept, certificate.public_bytes(serialization.Encoding.PEM))


def _self_made() -> bytes:
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    label = "ncdex-delivery demo" if settings.DEMO else "ncdex-delivery self-made signing key"
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, label)])
    certificate = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + timedelta(days=365 * VALID_YEARS))
        # For signatures and non-repudiation alone.
        .add_extension(x509.KeyUsage(True, True, *[False] * 7), critical=True)
        .sign(key, hashes.SHA256())
    )
    return pkcs12.serialize_key_and_certificates(
        None, key, certificate, None, serialization.NoEncryption()
    )


def certificates_in(*folders: Path) -> list[x509.Certificate]:
    paths = (path for folder in folders for path in sorted(folder.glob("signer-*.pem")))
    return [x509.load_pem_x509_certificate(path.read_bytes()) for path in paths]
