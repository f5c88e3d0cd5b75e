"""The one door to pyHanko."""

import io

from django.utils.translation import gettext as _

from uncertainty_app.certificates.sealing.keys import Key, UnusableKey


def with_seal(pdf: bytes, key: Key) -> bytes:
    """The PDF with an invisible PAdES B-B signature appended. It has no time stamp, so it needs no network."""
    try:
        return _sign(pdf, key)
    except Exception as error:
        # The library's frames hold the bare key, so neither its traceback nor its message may go further.
        message = _("The PDF could not be sealed (%(kind)s).") % {"kind": type(error).__name__}
        raise UnusableKey("failed", message) from None


def _sign(pdf: bytes, key: Key) -> bytes:
    from asn1crypto.keys import PrivateKeyInfo
    from asn1crypto.x509 import Certificate
    from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign.fields import SigSeedSubFilter
    from pyhanko.sign.signers import PdfSignatureMetadata, SimpleSigner, sign_pdf
    from pyhanko_certvalidator.registry import SimpleCertificateStore

    chain = [Certificate.load(one.public_bytes(Encoding.DER)) for one in (key.certificate, *key.authorities)]
    signer = SimpleSigner(
        signing_cert=chain[0],
        signing_key=PrivateKeyInfo.load(
            key.private_key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
        ),
        cert_registry=SimpleCertificateStore.from_certs(chain[1:]),  # type: ignore[no-untyped-call]
    )
    signature = PdfSignatureMetadata(field_name="Seal", subfilter=SigSeedSubFilter.PADES)
    sealed = io.BytesIO()
    sign_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)), signature, signer, output=sealed)
    return sealed.getvalue()
