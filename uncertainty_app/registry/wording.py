"""The fixed sentences of a certificate, and the documents that it cites."""

from django.utils import translation
from django.utils.translation import gettext as _

from uncertainty_app.registry.models import Wording


def default_wording(language: str) -> dict[str, str]:
    with translation.override(language):
        return {
            "traceability": _(
                "The results are traceable to the International System of Units (SI) through the calibration "
                "of the reference standards used."
            ),
            "validity": _(
                "The results relate only to the item calibrated, at the time and under the conditions stated."
            ),
            "reproduction": _(
                "This certificate may be reproduced only in full, unless the laboratory agrees in writing."
            ),
            "uncertainty_document": "EA-4/02 M:2022",
            "conformity_document": "ILAC-G8:09/2019",
        }


def own_wording(language: str) -> Wording:
    return Wording.objects.filter(language=language).first() or Wording(language=language)


def wording_in(language: str) -> dict[str, str]:
    """The laboratory's own text where it has one, and Plateau's elsewhere."""
    own = own_wording(language)
    return {name: getattr(own, name) or default for name, default in default_wording(language).items()}
