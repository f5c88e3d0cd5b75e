"""Inputs that take the same certified value are one quantity, not independent ones (JCGM 100 5.2.2, note 1)."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import combinations
from typing import Any

from calculations.engine import parse_number, symbol_key

# The others approximate the convolution of independent inputs.
_METHODS_FOR_CORRELATED_INPUTS = ("auto", "gum", "fixed_k", "convolution", "monte_carlo")


def with_correlated_groups(budget: Mapping[str, Any], groups: Iterable[list[str]]) -> dict[str, Any]:
    """A point's budget with each group of symbols fully correlated. It is unchanged if they already are."""
    joined = dict(budget)
    for symbols in groups:
        if len(symbols) > 1:
            joined["inputs"] = _with_one_distribution(joined["inputs"], symbols)
            joined["correlations"] = _fully_correlated(joined.get("correlations", []), symbols)
            if joined.get("method", "auto") not in _METHODS_FOR_CORRELATED_INPUTS:
                joined["method"] = "auto"
    return joined


def _with_one_distribution(inputs: list[dict[str, Any]], symbols: list[str]) -> list[dict[str, Any]]:
    """One quantity has one number of degrees of freedom: the smallest that the budget gives it."""
    least = min((entry for entry in inputs if entry["symbol"] in symbols), key=_degrees_of_freedom)
    shape = {name: least[name] for name in ("distribution", "dof") if name in least}
    unified = []
    for entry in inputs:
        if entry["symbol"] in symbols and _degrees_of_freedom(entry) != _degrees_of_freedom(least):
            unified.append(entry | shape)
        else:
            unified.append(entry)
    return unified


def _degrees_of_freedom(entry: Mapping[str, Any]) -> Decimal:
    try:
        return parse_number(str(entry.get("dof")))
    except ValueError:
        return Decimal("Infinity")


def _fully_correlated(correlations: list[list[Any]], symbols: list[str]) -> list[list[Any]]:
    """What is correlated with one of the inputs is correlated with all of them alike."""
    keys = {symbol_key(symbol) for symbol in symbols}
    kept = [entry for entry in correlations if not _pair(entry) <= keys]
    for first, second, r in list(kept):
        for member, other in ((first, second), (second, first)):
            if symbol_key(member) in keys:
                given = [_pair(entry) for entry in kept]
                kept += [[symbol, other, r] for symbol in symbols if _pair([symbol, other]) not in given]
    return kept + [[first, second, 1] for first, second in combinations(symbols, 2)]


def _pair(correlation: list[Any]) -> set[str]:
    return {symbol_key(symbol) for symbol in correlation[:2]}
