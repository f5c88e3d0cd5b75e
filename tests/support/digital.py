"""Small digital certificates, with sample data."""

K, CELSIUS, GRAM, MILLIGRAM = r"\kelvin", r"\degreecelsius", r"\gram", r"\milli\gram"


def tag(name, *content, **attributes):
    written = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{written}>{''.join(content)}</{name}>"


def named(text):
    return tag("dcc:name", tag("dcc:content", text, lang="en"))


def real(value, unit, U=""):
    uncertainty = tag("si:expandedMU", tag("si:valueExpandedMU", U), tag("si:coverageFactor", "2"))
    uncertainty = tag("si:measurementUncertaintyUnivariate", uncertainty) if U else ""
    return tag("si:real", tag("si:value", value), tag("si:unit", unit), uncertainty)


def reals(values, unit, U=""):
    uncertainty = tag("si:uncertaintyXMLList", U) + tag("si:coverageFactorXMLList", "2")
    uncertainty = tag("si:expandedUncXMLList", uncertainty) if U else ""
    return tag("si:realListXMLList", tag("si:valueXMLList", values), tag("si:unitXMLList", unit), uncertainty)


def quantity(role, *forms):
    content = tag("si:hybrid", *forms) if len(forms) > 1 else forms[0]
    return tag("dcc:quantity", content, refType=f"basic_{role}")


def result(*content):
    return tag("dcc:result", named("Results"), tag("dcc:data", *content))


def measurement(*results, status="", earlier=""):
    condition = tag("dcc:influenceCondition", tag("dcc:status", status), tag("dcc:data", earlier)) if status else ""
    return tag("dcc:measurementResult", tag("dcc:influenceConditions", condition), tag("dcc:results", *results))


def certificate(*measurements):
    core = tag("dcc:uniqueIdentifier", "DCC-7") + tag("dcc:endPerformanceDate", "2026-02-03")
    item = tag("dcc:identifications", tag("dcc:identification", tag("dcc:value", "PRT-1")))
    details = tag(
        "dcc:administrativeData",
        tag("dcc:coreData", core),
        tag("dcc:items", tag("dcc:item", named("Sample thermometer"), item)),
        tag("dcc:calibrationLaboratory", tag("dcc:contact", named("Sample institute, Łódź"))),
        tag("dcc:statements", tag("dcc:statement", tag("dcc:date", "2099-02-02"), refType="basic_recalibration")),
    )
    namespaces = {"xmlns:dcc": "https://ptb.de/dcc", "xmlns:si": "https://ptb.de/si"}
    results = tag("dcc:measurementResults", *measurements)
    return tag("dcc:digitalCalibrationCertificate", details, results, **namespaces).encode()


def thermometer_table(readings, errors):
    return tag(
        "dcc:list",
        quantity("referenceValue", reals("273.150 373.150", K), reals("0.000 100.000", CELSIUS)),
        quantity("measuredValue", reals(readings, CELSIUS)),
        quantity("measurementError", reals(errors, K, U="0.015")),
    )


THERMOMETER = certificate(
    measurement(
        result(thermometer_table("0.02 99.95", "0.020 -0.050")),
        status="beforeAdjustment",
        earlier=thermometer_table("0.30 100.40", "0.300 0.400"),
    )
)
