"""Signing keys as an operator might be sold them."""

from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed25519
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12

PASSWORD = "pw"
USES = (
    "digital_signature content_commitment key_encipherment data_encipherment key_agreement "
    "key_cert_sign crl_sign encipher_only decipher_only"
)


def write_key(path, key=None, starts=-1, ends=365, use="digital_signature", private=True):
    """Valid between two counts of days from now. Gives its certificate's SHA-256."""
    key, now = key or ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "The Exchange")])
    builder = x509.CertificateBuilder(
        name,
        name,
        key.public_key(),
        x509.random_serial_number(),
        now + timedelta(starts),
        now + timedelta(ends),
    )
    if use:
        builder = builder.add_extension(x509.KeyUsage(**{u: u == use for u in USES.split()}), True)
    digest = None if isinstance(key, ed25519.Ed25519PrivateKey) else hashes.SHA256()
    certificate = builder.sign(key, digest)
    path.write_bytes(
        pkcs12.serialize_key_and_certificates(
            None,
            key if private else None,
            certificate,
            None,
            BestAvailableEncryption(PASSWORD.encode()),
        )
    )
    return certificate.fingerprint(hashes.SHA256()).hex()
