"""Sealing a PDF with its data (PAdES), and opening the seal again."""

import io
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from asn1crypto import tsp
from cryptography import x509
from pyhanko.pdf_utils import embed, generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.pdf_utils.writer import PageObject, PdfFileWriter
from pyhanko.sign import signers
from pyhanko.sign.attributes import CMSAttributeProvider, SignedAttributeProviderSpec
from pyhanko.sign.fields import SigSeedSubFilter
from pyhanko.sign.general import as_signing_certificate_v2
from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from ncdex_delivery.digests import sha256
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.pdf import keys

DATA_NAME = "inputs.json"


class Seal(NamedTuple):
    signer: str
    fingerprint: str
    data: bytes


class _Signer(NamedTuple):
    key: signers.SimpleSigner
    room: int  # for the signature, in hex. Left to itself pyHanko signs twice to measure it


class _NamedCertificate(CMSAttributeProvider, SignedAttributeProviderSpec):
    """The one attribute that PAdES adds to a signature, encoded once for each key.

    Built afresh, it is encoded again for each level that it is nested in, hundreds of times.
    """

    attribute_type = "signing_certificate_v2"

    def __init__(self, key: signers.SimpleSigner) -> None:
        self.encoded = as_signing_certificate_v2(key.signing_cert).dump()

    def signed_attr_providers(
        self, data_digest: bytes, digest_algorithm: str
    ) -> Iterator[CMSAttributeProvider]:
        yield self

    async def build_attr_value(self, dry_run: bool = False) -> Any:
        return tsp.SigningCertificateV2.load(self.encoded)


@lru_cache(maxsize=4)
def _signer(content: bytes, password: bytes | None, place: object) -> _Signer:
    """Tried on a blank page first, since a document is signed once and for ever."""
    try:
        key = signers.SimpleSigner.load_pkcs12_data(content, (), password)
        key.signed_attr_prov_spec = _NamedCertificate(key)
        chain = sum(len(each.dump()) for each in (key.signing_cert, *key.cert_registry))
        signer = _Signer(key, 2 * (chain + 2048))
        open_seal(_seal(_blank_page(), b"{}", signer))
    except Exception as error:  # pyHanko has no one class for a key that it cannot use
        raise keys.key_fault(f"fails a trial signature ({error})", place) from None
    return signer


def _blank_page() -> bytes:
    writer = PdfFileWriter()
    output = io.BytesIO()
    writer.insert_page(PageObject(writer.add_object(generic.StreamObject({}, b"")), (0, 0, 9, 9)))
    writer.write(output)
    return output.getvalue()


def check_key(content: bytes, password: bytes | None, place: object) -> x509.Certificate:
    """Its certificate, if it can sign at this moment."""
    certificate = keys.certificate_of(content, password, place)
    keys.check_fit(certificate, place)
    _signer(content, password, place)
    return certificate


def check_signing_key() -> x509.Certificate:
    path = keys.key_path()
    return check_key(keys.read_key(path), keys.key_password(), path)


def seal(pdf: bytes, data: bytes) -> bytes:
    path = keys.key_path()
    password = keys.key_password()
    try:
        content = keys.read_key(path)
        keys.keep_certificate(check_key(content, password, path))
    except InputError as fault:
        # Whoever asks for a document reads this, so it leaves out the server's paths.
        raise Refused(
            f"This cannot be signed yet, as {fault.problems[0].message}. Tell the exchange.",
            "signing_key",
        ) from fault
    return _seal(pdf, data, _signer(content, password, path))


def _seal(pdf: bytes, data: bytes, signer: _Signer) -> bytes:
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    attached = embed.EmbeddedFileObject.from_file_data(
        writer, data=data, mime_type="application/json"
    )
    description = "Every input and figure of this document, with its specification"
    embed.embed_file(writer, embed.FileSpec(DATA_NAME, DATA_NAME, attached, description))
    details = signers.PdfSignatureMetadata(
        "Issuer", md_algorithm="sha256", subfilter=SigSeedSubFilter.PADES
    )
    signed: Any = signers.PdfSigner(details, signer.key).sign_pdf(
        writer, bytes_reserved=signer.room
    )
    return bytes(signed.getvalue())


def open_seal(pdf: bytes) -> Seal:
    """Who signed it and the data it carries, if every byte is as it was signed."""
    try:
        reader = PdfFileReader(io.BytesIO(pdf))
        if not reader.embedded_signatures:
            raise Refused("It bears no signature.", "unsigned")
        signature = reader.embedded_signatures[0]
        certificate = signature.signer_cert
        # Whether to trust the signer is the caller's question; nothing is fetched.
        context = ValidationContext(trust_roots=[certificate], allow_fetching=False)
        status = validate_pdf_signature(signature, context, skip_diff=True)
        if not (status.intact and status.valid):
            raise Refused("It was altered after it was signed.", "altered")
        if status.coverage != SignatureCoverageLevel.ENTIRE_FILE:
            raise Refused("Something was added to it after it was signed.", "altered")
        files = reader.root["/Names"]["/EmbeddedFiles"]["/Names"]
        data = files[files.index(DATA_NAME) + 1]["/EF"]["/F"].data
    except Refused:
        raise
    except Exception as error:  # a damaged PDF can break its parser in any way
        raise Refused(f"It cannot be read as a signed report ({error}).", "altered") from None
    return Seal(certificate.subject.human_friendly, sha256(certificate.dump()), data)
