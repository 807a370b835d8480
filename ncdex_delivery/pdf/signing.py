"""Sealing a PDF with its data (PAdES), and opening the seal again."""

import io
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from pyhanko.pdf_utils import embed
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import signers
from pyhanko.sign.fields import SigSeedSubFilter
from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from ncdex_delivery.digests import sha256
from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.pdf.keys import key_password, key_path

DATA_NAME = "inputs.json"


class Seal(NamedTuple):
    signer: str
    fingerprint: str
    data: bytes


@lru_cache(maxsize=4)
def _signer(path: Path, password: bytes | None) -> tuple[Any, int]:
    signer = signers.SimpleSigner.load_pkcs12(str(path), passphrase=password)
    if signer is None:
        raise InputError(Problem("the signing key cannot be opened", file=str(path)))
    # Room for the signature, in hex. Left to itself pyHanko signs twice to measure it.
    chain = sum(
        len(certificate.dump()) for certificate in (signer.signing_cert, *signer.cert_registry)
    )
    return signer, 2 * (chain + 2048)


def seal(pdf: bytes, data: bytes) -> bytes:
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    attached = embed.EmbeddedFileObject.from_file_data(
        writer, data=data, mime_type="application/json"
    )
    description = "Every input and figure of this document, with its specification"
    embed.embed_file(writer, embed.FileSpec(DATA_NAME, DATA_NAME, attached, description))
    signer, room = _signer(key_path(), key_password())
    details = signers.PdfSignatureMetadata(
        "Issuer", md_algorithm="sha256", subfilter=SigSeedSubFilter.PADES
    )
    signed: Any = signers.PdfSigner(details, signer).sign_pdf(writer, bytes_reserved=room)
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
