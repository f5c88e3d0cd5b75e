import pytest

from tests.calculations.tables.builders import as_workbook


@pytest.fixture(params=[str, as_workbook], ids=["csv", "xlsx"])
def saved(request):
    return request.param
