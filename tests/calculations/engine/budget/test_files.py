from decimal import Decimal

import pytest

from calculations.engine import BudgetError
from calculations.engine.budget.files import load_json, looks_like_json


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
def test_any_unicode_encoding_is_read_with_every_digit(encoding):
    data = '\r\n{"unit": "µm", "value": 10000000.000000000001}'.encode(encoding)
    assert looks_like_json(data)
    assert load_json(data) == {"unit": "µm", "value": Decimal("10000000.000000000001")}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "line 1"),
        (b'{\n"a": 1,}', "line 2"),
        ('{"unit": "µm"}'.encode("cp1250"), "UTF-8"),
        (b'{"symbol": "a", "value": 1, "value": 2}', "“value” is given twice in input “a”"),
        (b"[" * 100_000, "nested"),
    ],
    ids=lambda value: value[:10],
)
def test_an_invalid_file_is_refused_with_its_cause(data, words):
    with pytest.raises(BudgetError, match=words):
        load_json(data)
