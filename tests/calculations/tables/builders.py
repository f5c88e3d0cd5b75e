import io
import json
from pathlib import Path

import xlsxwriter

FAULTS = Path(__file__).parent / "lab-files" / "faults"
CASES = {case["file"]: case for case in json.loads((FAULTS / "expected.json").read_text(encoding="utf-8"))}


def as_workbook(text, number_format="General"):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"strings_to_numbers": True}) as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": number_format})
        for index, line in enumerate(text.split("\n")):
            sheet.write_row(index, 0, line.split(";"), style)
    return stream.getvalue()
