# Whatever is imported here is offered, so the names are listed only once.
# mypy: implicit-reexport
# ruff: noqa: F401

from uncertainty_app.registry.models.instruments import Customer, Instrument
from uncertainty_app.registry.models.laboratory import Capability, Laboratory, Language, Wording
from uncertainty_app.registry.models.standard_lines import LINE_MODELS, CertifiedCorrection, CertifiedValue, Line
from uncertainty_app.registry.models.standards import StandardCertificate
