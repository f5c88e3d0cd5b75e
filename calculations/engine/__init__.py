"""The uncertainty engine: plain Python, with no Django.

The apps import from here alone. Only the names that docs/programmer/budget-format.md describes are public.
"""

# Whatever is imported here is offered, so the names are listed only once.
# mypy: implicit-reexport
# ruff: noqa: F401

from calculations.engine.budget.files import load_json, looks_like_json
from calculations.engine.budget.fits.curve import Curve, fit_curve, resolve_curve
from calculations.engine.budget.fits.platinum import CALLENDAR_VAN_DUSEN, CallendarVanDusen, fit_callendar_van_dusen
from calculations.engine.budget.fits.result import FitResult
from calculations.engine.budget.fits.schema import INVERSE_ENDING, read_fit
from calculations.engine.budget.quantities import Quantity, mean_of
from calculations.engine.budget.schema import DEFAULT_SEED, read_input
from calculations.engine.distributions import PN, RectangleStudent, StudentStudent
from calculations.engine.errors import BudgetError, BudgetWarning, Cancelled, NotApplicable, quoted
from calculations.engine.expressions.amounts import (
    Amount,
    TypedAmount,
    amount_in,
    in_unit,
    is_formula,
    read_parameters,
    text_of,
)
from calculations.engine.expressions.amounts import read as read_amount
from calculations.engine.expressions.checks.conversions import repeated_conversions
from calculations.engine.expressions.equations import (
    Equation,
    free_symbols,
    in_working_order,
    parse_equations,
    split_equations,
)
from calculations.engine.expressions.functions.table import function_help
from calculations.engine.expressions.graph import Graph, SymbolValue
from calculations.engine.expressions.parser import (
    Call,
    Negation,
    Node,
    Number,
    Pi,
    Power,
    Product,
    Sum,
    Symbol,
    parse_model,
)
from calculations.engine.expressions.symbols import (
    PI_NAMES,
    checked_symbol,
    pieces_around_symbols,
    suggestion,
    symbol_end,
    symbol_key,
)
from calculations.engine.expressions.table_formulas import (
    COMPARISONS,
    OF_CELLS,
    OF_SERIES,
    TABLE_FUNCTIONS,
    Quoted,
    calculate,
    operands,
    parse_table_formula,
)
from calculations.engine.methods import ANALYTICAL, MAIN_METHODS, METHODS
from calculations.engine.methods.turzeniecka import PROBABILITIES as TURZENIECKA_PROBABILITIES
from calculations.engine.methods.turzeniecka import k_linear_model
from calculations.engine.propagation.factors import (
    k_dominant,
    k_extended_rule,
    k_normal,
    k_pn,
    k_ps_formula,
    k_rectangular,
    k_student,
    k_three_piece,
)
from calculations.engine.results.chart_data import exact_curve, pn_curve, probability_within
from calculations.engine.results.checked_budget import Budget
from calculations.engine.results.corrections import corrected_rules
from calculations.engine.results.evaluation import (
    ENGINE_VERSION,
    Contribution,
    Evaluation,
    Intermediate,
    MethodResult,
    Reported,
)
from calculations.engine.results.evaluator import evaluate, method_context
from calculations.engine.units.ambiguities import AMBIGUOUS_SYMBOLS
from calculations.engine.units.conversion import convert, describe, in_words
from calculations.engine.units.decimal_marks import ambiguous_numbers, comma_among_points
from calculations.engine.units.mistyping import has_letter_for_digit, letter_for_digit, not_a_number
from calculations.engine.units.notation import Notation, choose_notation, with_prefix
from calculations.engine.units.numbers import (
    NOISE,
    PRECISE,
    SUPERSCRIPTS,
    parse_number,
    plain_text,
    precise,
    split_amount,
    tidied,
)
from calculations.engine.units.rounding import half_unit, percent, round_to, round_uncertainty, without_noise
from calculations.engine.units.spellings import usual_spelling
from calculations.engine.units.unit import NO_UNIT, Dimension
from calculations.engine.units.unit_parser import parse_unit, similar_units
from calculations.engine.units.unit_table import FAMILIAR_LABELS, STRAINS
