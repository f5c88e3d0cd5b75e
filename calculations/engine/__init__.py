"""The uncertainty engine: plain Python, with no Django."""

from calculations.engine.budget import Budget
from calculations.engine.errors import BudgetError, Cancelled
from calculations.engine.evaluation import Evaluation
from calculations.engine.evaluator import evaluate

__all__ = ["Budget", "BudgetError", "Cancelled", "Evaluation", "evaluate"]
