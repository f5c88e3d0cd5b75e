"""Reading a PKCS#12 file, and what it says of its holder."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING

from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import CONTROL_CHARACTERS

if TYPE_CHECKING:
    from cryptography import x509
    from cryptography.hazmat.primitives.asymmetric import ec, rsa

LEAST_RSA_BITS = 2048


class UnusableKey(Refused):
    """The message says why. It never quotes the key, its password or a library's error."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True)
class Key:
    holder: str
    issuer: str
    valid_from: datetime
    valid_until: datetime
    fingerprint: str
    private_key: "rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey" = field(repr=False)
    certificate: "x509.Certificate" = field(repr=False)
    authorities: "list[x509.Certificate]" = field(repr=False)

    def require_in_date(self) -> None:
        now = timezone.now()
        names = {"holder": self.holder, "start": minute(self.valid_from), "end": minute(self.valid_until)}
        if now > self.valid_until:
            raise UnusableKey("expired", _("The seal’s key (%(holder)s) expired on %(end)s.") % names)
        if now < self.valid_from:
            message = _("The seal’s key (%(holder)s) is not valid until %(start)s. Is this computer’s clock right?")
            raise UnusableKey("not_yet_valid", message % names)

    def as_pkcs12(self, password: bytes) -> bytes:
        from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12

        encryption = BestAvailableEncryption(password)
        return pkcs12.serialize_key_and_certificates(
            None, self.private_key, self.certificate, self.authorities, encryption
        )


def minute(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M}"


def read_key(file: bytes, password: bytes) -> Key:
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives.asymmetric import ec, rsa
    from cryptography.hazmat.primitives.hashes import SHA256
    from cryptography.hazmat.primitives.serialization import pkcs12

    if not _is_pkcs12(file):
        message = _(
            "The seal’s key file is damaged, or is not a PKCS#12 file. Such a file’s name ends in .p12 or .pfx."
        )
        raise UnusableKey("not_pkcs12", message)
    try:
        private_key, certificate, authorities = pkcs12.load_key_and_certificates(file, password or None)
    except (ValueError, UnsupportedAlgorithm):
        message = _("The password does not open the seal’s key file, or that file is damaged.")
        raise UnusableKey("password", message) from None
    if private_key is None or certificate is None:
        message = _("The seal’s key file must hold a private key and its certificate. Export it again, with both.")
        raise UnusableKey("incomplete", message)
    is_short = isinstance(private_key, rsa.RSAPrivateKey) and private_key.key_size < LEAST_RSA_BITS
    if is_short or not isinstance(private_key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        message = _("The seal’s key must be an RSA key of at least %(bits)d bits, or an ECDSA key.")
        raise UnusableKey("kind", message % {"bits": LEAST_RSA_BITS})
    if not _may_sign(certificate):
        raise UnusableKey("usage", _("The seal’s key was not issued for signing, so PDF readers would reject it."))
    return Key(
        holder=_name(certificate.subject),
        issuer=_name(certificate.issuer),
        valid_from=certificate.not_valid_before_utc,
        valid_until=certificate.not_valid_after_utc,
        fingerprint=certificate.fingerprint(SHA256()).hex(),
        private_key=private_key,
        certificate=certificate,
        authorities=authorities,
    )


def _is_pkcs12(file: bytes) -> bool:
    from asn1crypto.pkcs12 import Pfx

    try:
        return bool(Pfx.load(file)["version"].native == "v3")
    except (ValueError, TypeError):
        return False


def _may_sign(certificate: "x509.Certificate") -> bool:
    from cryptography import x509

    try:
        usage = certificate.extensions.get_extension_for_class(x509.KeyUsage).value
    except x509.ExtensionNotFound:
        return True
    return usage.digital_signature or usage.content_commitment


def _name(name: "x509.Name") -> str:
    from cryptography.x509 import NameOID

    parts = [
        str(attribute.value)
        for kind in (NameOID.COMMON_NAME, NameOID.ORGANIZATION_NAME)
        for attribute in name.get_attributes_for_oid(kind)
    ]
    return CONTROL_CHARACTERS.sub(" ", ", ".join(dict.fromkeys(parts)) or name.rfc4514_string())
