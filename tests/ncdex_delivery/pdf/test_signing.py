import io

from pyhanko.pdf_utils.reader import PdfFileReader

from ncdex_delivery.pdf import keys, signing


def test_a_seal_has_the_attributes_that_pyhanko_would_give_it():
    def attributes(signer):
        sealed = signing._seal(signing._blank_page(), b"{}", signer)
        (signature,) = PdfFileReader(io.BytesIO(sealed)).embedded_signatures
        found = {each["type"].native: each.dump() for each in signature.signer_info["signed_attrs"]}
        return found | {"message_digest": None}

    signer = signing._signer(keys._self_made(), None, "a test key")
    ours = attributes(signer)
    signer.key.signed_attr_prov_spec = None
    assert "signing_certificate_v2" in ours and ours == attributes(signer)
