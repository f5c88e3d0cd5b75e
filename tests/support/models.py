"""Budgets of format 2: two examples of the GUM, and two with sample data."""

FEW_TRIALS = {"monte_carlo": {"trials": 20_000}}

# JCGM 100 H.2
IMPEDANCE = FEW_TRIALS | {
    "title": "Resistance and reactance",
    "model": "Z = V/I\nR = Z*cos(phi)\nX = Z*sin(phi)",
    "results": [
        {"symbol": "R", "unit": "Ω", "description": "Resistance"},
        {"symbol": "X", "unit": "Ω", "description": "Reactance"},
        {"symbol": "Z", "unit": "Ω", "description": "Impedance"},
    ],
    "inputs": [
        {"symbol": "V", "unit": "V", "readings": [5.007, 4.994, 5.005, 4.99, 4.999]},
        {"symbol": "I", "unit": "A", "readings": [0.019663, 0.019639, 0.01964, 0.019685, 0.019678]},
        {"symbol": "phi", "unit": "rad", "readings": [1.0456, 1.0438, 1.0468, 1.0428, 1.0433]},
    ],
    "paired": [["V", "I", "phi"]],
}

# JCGM 100 H.3
THERMOMETER = FEW_TRIALS | {
    "title": "Correction of a thermometer",
    "model": "b = y1 + y2*(t - 20 [°C])",
    "unit": "°C",
    "parameters": {"t": "30 °C"},
    "inputs": [],
    "fits": [
        {
            "coefficients": ["y1", "y2"],
            "x": [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.01, 26.511],
            "y": [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.16],
            "x_unit": "°C",
            "y_unit": "°C",
            "origin": 20,
        }
    ],
}

PIPETTE = FEW_TRIALS | {
    "title": "Pipette (sample data)",
    "model": (
        "V = (m + dm)*Z*Y\nZ = (1 - rho_a/8000 [kg/m3])/(rho_w - rho_a)\nrho_w = water_density(t)\n"
        "Y = 1 - 2.4e-4 [1/K]*(t - 20 [°C])"
    ),
    "results": [{"symbol": "V", "unit": "mL"}],
    "intermediates": [{"symbol": "Z", "unit": "mL/g", "description": "=Volume per gram"}],
    "parameters": {"rho_a": "1.2 kg/m3"},
    "inputs": [
        {
            "symbol": "m",
            "unit": "g",
            "value": 99.2407,
            "specification": {"percent_of_reading": "8 ppm", "floor": "0.2 mg"},
        },
        {"symbol": "dm", "unit": "mg", "resolution": 0.1, "reads": "twice"},
        {
            "symbol": "t",
            "unit": "°C",
            "value": 21.31,
            "distribution": "normal",
            "expanded_uncertainty": 0.5,
            "confidence": "99 %",
        },
    ],
}

POWER = FEW_TRIALS | {
    "title": "Power and resistance (sample data)",
    "model": "V = V_0 + dV + dV_res\nP = V*I\nR = V/I",
    "results": [{"symbol": "P", "unit": "W"}, {"symbol": "R", "unit": "Ω"}],
    "parameters": {"nominal": "10 V"},
    "inputs": [
        {"symbol": "V_0", "unit": "V", "distribution": "constant", "value": "= nominal"},
        {
            "symbol": "dV",
            "unit": "V",
            "specification": {"percent_of_reading": 0.02, "reading": "nominal", "digits": 3, "digit": 0.001},
        },
        {"symbol": "dV_res", "unit": "V", "resolution": 0.004},
        {
            "symbol": "I",
            "unit": "A",
            "value": 2,
            "distribution": "student",
            "dof": 7,
            "expanded_uncertainty": 0.0035,
            "confidence": 0.99,
        },
    ],
}
