from uncertainty_app.registry.models.instruments import Customer, Instrument
from uncertainty_app.registry.models.laboratory import Capability, Laboratory, Language, Wording
from uncertainty_app.registry.models.standards import CertifiedValue, StandardCertificate

__all__ = [
    "Capability",
    "CertifiedValue",
    "Customer",
    "Instrument",
    "Laboratory",
    "Language",
    "StandardCertificate",
    "Wording",
]
