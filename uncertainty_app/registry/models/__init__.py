from uncertainty_app.registry.models.instruments import Customer, Instrument
from uncertainty_app.registry.models.laboratory import Capability, Laboratory, Language, Wording
from uncertainty_app.registry.models.standard_lines import (
    LINE_MODELS,
    CertifiedCorrection,
    CertifiedValue,
    CorrectionCurve,
    Line,
    SpecifiedRange,
)
from uncertainty_app.registry.models.standards import StandardCertificate

__all__ = [
    "LINE_MODELS",
    "Capability",
    "CertifiedCorrection",
    "CertifiedValue",
    "CorrectionCurve",
    "Customer",
    "Instrument",
    "Laboratory",
    "Language",
    "Line",
    "SpecifiedRange",
    "StandardCertificate",
    "Wording",
]
