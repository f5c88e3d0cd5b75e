"""A sample certification authority, keys from it, and poppler's verdict on a sealed file."""

import subprocess
from datetime import UTC, datetime, timedelta
from functools import cache

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12

from tests.support.services import find_program

KEY_PASSWORD = " zażółć sample passphrase"
HOLDER = "Sample laboratory seal"
USAGES = (
    "digital_signature content_commitment key_encipherment data_encipherment key_agreement key_cert_sign crl_sign "
    "encipher_only decipher_only"
)


@pytest.fixture
def own_data_folder(settings, tmp_path):
    """So that a key does not outlast its test."""
    settings.DATA_DIR = tmp_path / "data"
    settings.DATA_DIR.mkdir()
    return settings.DATA_DIR


def _certified(name, key, issuer, issuer_key, days, usage, extensions=()):
    def named(text):
        return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, text)])

    start, end = (datetime.now(UTC) + timedelta(days=offset) for offset in days)
    builder = x509.CertificateBuilder(
        named(issuer), named(name), key.public_key(), x509.random_serial_number(), start, end
    )
    builder = builder.add_extension(x509.BasicConstraints(usage == "key_cert_sign", None), critical=True)
    builder = builder.add_extension(x509.KeyUsage(**{one: one == usage for one in USAGES.split()}), critical=True)
    for extension in extensions:
        builder = builder.add_extension(extension, critical=False)
    return builder.sign(issuer_key, hashes.SHA256())


@cache
def _authorities():
    """The root, which readers trust, and the issuing authority, which only the key file knows."""
    root_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    root = _certified("Sample root", root_key, "Sample root", root_key, (-999, 999), "key_cert_sign")
    return root, _certified("Sample authority", key, "Sample root", root_key, (-999, 999), "key_cert_sign"), key


def make_key_file(holder=HOLDER, *, days=(-1, 365), key=None, usage="content_commitment", extensions=(), bare=False):
    """A PKCS#12 file. A bare one lacks the private key."""
    _root, authority, authority_key = _authorities()
    key = key or ec.generate_private_key(ec.SECP256R1())
    certificate = _certified(holder, key, "Sample authority", authority_key, days, usage, extensions)
    encryption = serialization.BestAvailableEncryption(KEY_PASSWORD.encode())
    return pkcs12.serialize_key_and_certificates(b"seal", None if bare else key, certificate, [authority], encryption)


def pdfsig(pdf, folder):
    """What it prints. Its exit code is 0 for a tampered file too."""
    trusted, file = folder / "trusted", folder / "checked.pdf"
    if not trusted.exists():
        trusted.mkdir()
        certutil = [find_program("certutil"), "-d", f"sql:{trusted}"]
        root = _authorities()[0].public_bytes(serialization.Encoding.PEM)
        subprocess.run([*certutil, "-N", "--empty-password"], check=True)
        subprocess.run([*certutil, "-A", "-a", "-n", "root", "-t", "C,C,C"], input=root, check=True)
    file.write_bytes(pdf)
    command = [find_program("pdfsig"), "-nssdir", f"sql:{trusted}", file]
    return subprocess.run(command, capture_output=True, text=True).stdout
