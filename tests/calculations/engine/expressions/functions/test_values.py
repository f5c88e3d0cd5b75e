"""The functions against published and independently calculated values."""

import json
import random
from decimal import Decimal
from pathlib import Path

import pytest

from calculations.engine import BudgetError, amount_in, function_help
from calculations.engine.expressions.functions.table import FUNCTIONS

TABLES = json.loads(Path(__file__).with_name("check_values.json").read_text(encoding="utf-8"))
UNITS = {"t": "°C", "t_dew": "°C", "T": "K", "p": "Pa", "rh": "%", "R": "Ω", "W": "1", "latitude": "°", "height": "m"}
VARIANTS = {
    "water_density": "water_density_saturated",
    "vapour_pressure": "vapour_pressure_ice",
    "dew_point": "frost_point",
}


def formula(name, given):
    if name == "weight_mpe":
        return f"weight_mpe_{given['weight_class'].lower().replace('-', '_')}({given['nominal_g']} [g])"
    if name == "thermocouple_emf":
        return f"type_{given['kind'].lower()}_emf({given['t']} [°C])"
    if name == "thermocouple_temperature":
        kind = f"type_{given['kind'].lower()}"
        return f"{kind}_temperature({given['emf']} [mV] + {kind}_emf({given['t_junction']} [°C]))"
    arguments = [f"{value} [{UNITS.get(key, '1')}]" for key, value in given.items() if value is not True]
    if len(arguments) < len(given):
        name = VARIANTS[name]
    if name.startswith("prt"):
        arguments.append("100 [Ω]")
    return f"{name.replace('its90_wr', 'its90_ratio')}({', '.join(arguments)})"


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table["id"])
def test_check_values(table):
    for row in table["rows"]:
        text = "=" + formula(table["function"], row["inputs"])
        if row["computed"] is None:
            with pytest.raises(BudgetError, match="weight_mpe"):
                amount_in(text, table["unit"])
            continue
        if table["id"] == "air-simple" and not row["inputs"]["rh"]:  # a budget may not use it for dry air
            t, p, _ = (Decimal(str(x)) for x in row["inputs"].values())
            value = float(FUNCTIONS["air_density_simple"].value(t + Decimal("273.15"), p, Decimal(0)))
        else:
            value = float(amount_in(text, table["unit"]))
        assert value == pytest.approx(row["computed"], abs=table["computed_tolerance"]), text
        if "expected" in row:
            assert value == pytest.approx(row["expected"], abs=row["tolerance"]), text


def test_tolerances_of_platinum_thermometers():
    found = [amount_in(f"=prt_tolerance_{name}(-50 [°C])", "K") for name in ("aa", "a", "b", "c")]
    assert found == [Decimal(text) for text in ("0.185", "0.25", "0.55", "1.1")]


def test_air_at_its_dew_point_is_saturated():
    saturated = amount_in("=air_density(20 [°C], 1 [bar], 100 [%RH])", "kg/m3")
    assert float(amount_in("=air_density_dew_point(20 [°C], 1 [bar], 68 [°F])", "kg/m3")) == float(saturated)


@pytest.mark.parametrize(
    ("there_and_back", "low", "high"),
    [
        *(
            (f"type_{x}_temperature(type_{x}_emf(t))", *FUNCTIONS[f"type_{x}_temperature"].result.range)
            for x in "bejknrst"
        ),
        ("prt_temperature(prt_resistance(t, 25 [Ω]), 25 [Ω])", -200, 850),
        ("prt_temperature(prt_resistance(t, 1 [kΩ], 4e-3, -6e-7, -4e-12), 1 [kΩ], 4e-3, -6e-7, -4e-12)", -200, 850),
        ("its90_temperature(its90_ratio(t)) - 273.15 [K]", -259.3467, 961.78),
        ("dew_point(100 [°C], relative_humidity(100 [°C], t))", -99.9, 100),
        ("frost_point(5 [°C], vapour_pressure_ice(t)/vapour_pressure(5 [°C]))", -99.9, 0),
    ],
)
def test_each_inverse_undoes_its_function(there_and_back, low, high):
    generator = random.Random(12)
    for t in (low, high, max(low, 0), *(round(generator.uniform(low, high), 4) for _ in range(15))):
        assert float(amount_in(f"={there_and_back}", "°C", {"t": f"{t} °C"})) == pytest.approx(t, abs=1e-12)


@pytest.mark.parametrize("letter", "bejknrst")
def test_the_rounded_ends_of_a_thermocouples_table_are_in_range(letter):
    function = FUNCTIONS[f"type_{letter}_temperature"]
    for emf, t in zip(function.parameters[0].range, function.result.range, strict=True):
        assert float(amount_in(f"={function.name}({emf} [mV])", "°C")) == pytest.approx(t, abs=0.5)


def test_the_manual_lists_every_function():
    manual = (Path(__file__).parents[5] / "docs" / "manager/functions.md").read_text(encoding="utf-8")
    families = ("type_", "weight_mpe_", "prt_tolerance_")
    for entry in json.loads(json.dumps(function_help())):
        family = next((start for start in families if entry["name"].startswith(start)), entry["name"])
        assert f"`{family}" in manual
