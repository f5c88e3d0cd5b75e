"""What PTB's XSD and Schematron and the D-SI parser object to in a digital certificate.

Call it in a process of its own. The Schematron engine ends the whole process, with status 99, when Python happens to
free one of its objects on another thread, such as a live server's.
"""

import warnings
from functools import cache

from lxml import etree


@cache
def _validators():
    from dcclib.validation import SchematronValidator, XsdValidator

    return XsdValidator.from_auto_detection(), SchematronValidator.for_dcc()


def faults_in(xml):
    from dsi_unit import DsiUnit

    warnings.simplefilter("ignore")
    schema, rules = _validators()
    text, root = xml.decode("utf-8"), etree.fromstring(xml)
    checked = rules.validate_str(text)
    units, declared = ({element.text for element in root.iter(f"{{*}}{tag}")} for tag in ("unit", "nonSIUnit"))
    return [
        *map(str, schema.validate_str(text).errors or []),
        *(report.text for report in checked.failed_assertions),
        # `is_valid` overlooks these.
        *(report.text for report in checked.successful_reports if report.role in ("error", "warning")),
        *(unit for unit in units if not DsiUnit(unit).valid or (unit[0] != "\\" and unit not in declared)),
    ]
