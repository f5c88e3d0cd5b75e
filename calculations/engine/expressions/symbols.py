"""What may be a symbol, and when two symbols are the same."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from difflib import get_close_matches

from calculations.engine import limits
from calculations.engine.errors import BudgetError, quoted

PI_NAMES = ("pi", "π")
_QUOTED_OR_WORD = re.compile(r"“[^”]*”|[\w∆′]+")

# One letter that has two code points: which one arrives depends on the keyboard.
_SAME_LETTER = str.maketrans("µ∆'", "μΔ′")
# Greek and Cyrillic letters that print like Latin ones.
_SAME_LOOK = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοАВЕКМНОРСТХаеорсух₀₁₂₃₄₅₆₇₈₉", "ABEZHIKMNOPTYXoABEKMHOPCTXaeopcyx0123456789")


def symbol_end(text: str, start: int) -> int:
    """Where the symbol that begins at `start` ends: letters of any script, then also digits, accents and primes."""
    end = start
    while end < len(text):
        character = text[end]
        is_letter = character.isalpha() or character in "_∆"
        may_follow = character in "0123456789₀₁₂₃₄₅₆₇₈₉′'" or unicodedata.category(character) in ("Mn", "Mc")
        if not (is_letter or (end > start and may_follow)):
            break
        end += 1
    return end


def symbol_key(symbol: str) -> str:
    """Equal for two spellings of one symbol."""
    if symbol.isidentifier() and symbol.isascii():
        return symbol
    return unicodedata.normalize("NFC", symbol).translate(_SAME_LETTER)


def appearance(symbol: str) -> str:
    """Equal for two symbols that a reader cannot tell apart."""
    return symbol_key(symbol).translate(_SAME_LOOK)


def checked_symbol(symbol: object, field: str) -> str:
    if not isinstance(symbol, str) or not symbol.strip():
        raise BudgetError(field, "A symbol is missing. Give a short name such as dl or t_ref.", code="missing")
    symbol = symbol.strip()
    if len(symbol) > limits.NAME_LENGTH or symbol_end(symbol, 0) != len(symbol):
        message = (
            f"{quoted(symbol)} cannot be a symbol. Start with a letter, and use up to {limits.NAME_LENGTH} letters, "
            "digits and underscores."
        )
        raise BudgetError(field, message, code="invalid_symbol")
    if symbol in PI_NAMES:
        message = f"{symbol} is the number π in a formula. Choose another symbol, such as p_i."
        raise BudgetError(field, message, code="invalid_symbol", symbol=symbol)
    return symbol


def pieces_around_symbols(message: str, keys: Collection[str]) -> Iterator[tuple[str, bool]]:
    """A message in pieces, each with whether it is one of these symbols.

    Only a symbol with a subscript counts, since another may be a word or a unit. What is quoted was typed, and stays.
    """
    start = 0
    for word in _QUOTED_OR_WORD.finditer(message):
        if "_" in word[0] and symbol_key(word[0]) in keys:
            yield message[start : word.start()], False
            yield word[0], True
            start = word.end()
    yield message[start:], False


def suggestion(symbol: str, symbols: Iterable[str]) -> str:
    """A sentence, with a leading space, that names the closest of the symbols; or nothing."""
    names = list(symbols)
    for name in names:
        if appearance(name) == appearance(symbol):
            return f" It looks like {name} but is typed with other characters."
    close = [name for name in names if name.lower() == symbol.lower()] or get_close_matches(symbol[:100], names, 1)
    return f" Did you mean {close[0]}?" if close else ""
