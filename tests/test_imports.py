"""import-linter holds the layers. A circle among the modules of one layer is found here."""

from graphlib import CycleError, TopologicalSorter

import grimp
import pytest


def test_no_modules_import_each_other_even_for_types_or_inside_a_function():
    graph = grimp.build_graph("calculations", "uncertainty_app", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert "calculations.engine" in imports["uncertainty_app.budgets.workflow"]
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as circle:
        pytest.fail(" ← ".join(circle.args[1]))
