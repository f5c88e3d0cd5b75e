"""Normal inputs of 3 and 4 give u = 5, and U is in proportion to u, so each effect has a closed form."""

from copy import deepcopy

from calculations.engine import evaluate
from calculations.engine.methods import ANALYTICAL
from uncertainty_app.budgets.budget_file import from_document, to_document
from uncertainty_app.budgets.differences import changes_of_U, differences, differences_with_effects
from uncertainty_app.budgets.draft import new_row

NORMAL = {"distribution": "normal", "unit": "mm"}
OLD = from_document(
    {
        "model": "y = a + b",
        "unit": "mm",
        "inputs": [
            {"symbol": "a", "standard_uncertainty": 3, **NORMAL},
            {"symbol": "b", "standard_uncertainty": 4, **NORMAL},
        ],
    }
)


def compared(new):
    before, after = (evaluate(to_document(draft), methods=ANALYTICAL) for draft in (OLD, new))
    found = differences_with_effects(OLD, new, before, after)
    effects = {change.symbol: change.effects[0].on_U.replace("\xa0", " ") for change in found.inputs}
    return found, effects, changes_of_U(before, after)[0]["change"].replace("\xa0", " ")


def test_each_changed_input_shows_its_old_and_new_text_and_its_own_effect():
    new = deepcopy(OLD)
    new.inputs[0]["standard_uncertainty"] = "7,5"  # √(7.5² + 4²) = 8.5
    new.inputs[1]["standard_uncertainty"] = "0"
    found, effects, total = compared(new)
    assert [(field.old, field.new) for field in found.inputs[0].fields] == [("3", "7,5")]
    assert (effects, total) == ({"a": "+70.0 %", "b": "−40.0 %"}, "+50.0 %")


def test_an_added_and_a_removed_input_are_weighed_against_the_budget_without_them():
    new = deepcopy(OLD).with_settings(model="y = b + c")
    new.inputs[0] = new_row(symbol="c", unit="mm", kind="certificate", expanded_uncertainty="15", k="2")
    found, effects, total = compared(new)
    assert (effects, total) == ({"c": "+112.5 %", "a": "−20.0 %"}, "+70.0 %")
    assert ([field.label for field in found.settings], found.unchanged) == (["Equation"], 1)


def test_a_renamed_input_and_another_unit_of_the_result_change_nothing_in_U():
    new = deepcopy(OLD).with_settings(model="y = z + b", unit="µm")
    new.inputs[0]["symbol"] = "z"
    found, effects, total = compared(new)
    assert [(field.old, field.new) for field in found.inputs[0].fields] == [("a", "z")]
    assert (effects, total) == ({"z": "0.0 %"}, "0.0 %")


def test_text_left_under_another_kind_is_no_change():
    new = deepcopy(OLD)
    new.inputs[0]["half_width"] = "9"
    assert differences(OLD, new).inputs == []


def test_a_change_at_the_end_of_many_readings_is_shown():
    old, new = deepcopy(OLD), deepcopy(OLD)
    old.inputs[0] |= {"kind": "readings", "readings": "1.001\n" * 2000 + "1.5"}
    new.inputs[0] |= {"kind": "readings", "readings": "1.001\n" * 2000 + "1.7"}
    (field,) = differences(old, new).inputs[0].fields
    assert (field.old[-3:], field.new[-3:]) == ("1.5", "1.7")
    assert len(field.new) < 2100


def test_a_change_that_uses_a_new_parameter_has_its_effect():
    new = deepcopy(OLD)
    new.parameters.append({"name": "size", "value": "15 mm"})
    new.inputs[0]["standard_uncertainty"] = "= size / 2"
    assert compared(new)[1] == {"a": "+70.0 %"}


def product_effects(**uncertainties):
    """y = a b about zero is flat to first order, and its width is in proportion to u(a) u(b)."""
    old = OLD.with_settings(model="y = a * b", unit="mm²", trials="10000")
    new = deepcopy(old)
    for row in new.inputs:
        row["standard_uncertainty"] = uncertainties.get(row["symbol"], row["standard_uncertainty"])
    found = differences_with_effects(old, new, *(evaluate(to_document(draft)) for draft in (old, new)))
    return [change.effects[0].on_U.replace("\xa0", " ") for change in found.inputs], found.has_estimates


def test_the_only_change_to_a_sampled_budget_has_the_effect_that_monte_carlo_found():
    assert product_effects(a="6") == (["+100.0 %"], False)


def test_changes_that_first_order_cannot_see_are_estimated_and_marked():
    assert product_effects(a="6", b="12") == (["≈ +100.0 %", "≈ +200.0 %"], True)
