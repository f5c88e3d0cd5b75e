"""A label's QR code, sized for a thermal printer."""

from dataclasses import dataclass

import segno
from django.utils.translation import gettext as _

from uncertainty_app.common.errors import Refused
from uncertainty_app.labels.formats import LabelFormat

DOT = 25.4 / 203  # mm
QUIET_MODULES = 4  # ISO/IEC 18004
_LEAST_DOTS = 3  # a module
_MOST_DOTS = 5
_SHARE_OF_WIDTH = 0.42  # with the quiet zone; the text needs the rest


@dataclass(frozen=True)
class QrCode:
    """Lengths in mm, from the label's top left corner. `size` is without the quiet zone."""

    image: str
    left: float
    top: float
    size: float
    quiet_zone: float


def qr_code(address: str, label_format: LabelFormat) -> QrCode:
    """At the label's right. Its modules are whole dots wide, so that they all print alike."""
    # segno raises the level of error correction as far as the smallest symbol allows.
    code = segno.make(address, error="l", micro=False)
    modules = len(code.matrix)
    with_quiet_zone = modules + 2 * QUIET_MODULES
    # The quiet zone needs no ink, so it may lie in the margin.
    widest = min(label_format.height / with_quiet_zone, (label_format.height - 2 * label_format.top_margin) / modules)
    if widest < _LEAST_DOTS * DOT:
        raise Refused(_("Plateau’s address is too long for a readable code on these labels. Choose larger ones."))
    wanted = min(widest, label_format.width * _SHARE_OF_WIDTH / with_quiet_zone)
    module = DOT * min(max(int(wanted / DOT), _LEAST_DOTS), _MOST_DOTS)
    size, quiet_zone = modules * module, QUIET_MODULES * module
    return QrCode(
        image=code.svg_data_uri(border=0, omitsize=True),
        left=label_format.width - max(quiet_zone, label_format.side_margin) - size,
        top=(label_format.height - size) / 2,
        size=size,
        quiet_zone=quiet_zone,
    )
