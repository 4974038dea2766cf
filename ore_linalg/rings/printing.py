"""How an operator is written: the highest power first, and each coefficient on the left of its power."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple


class Style(NamedTuple):
    """The templates for a power and for brackets, and the sign of a product."""

    power: str
    negative_power: str
    brackets: str
    times: str


TEXT = Style("{}^{}", "{}^{}", "({})", "*")
EXPORTED_TEXT = TEXT._replace(negative_power="{}^({})")
"""Maple does not read ``S^-1``."""
LATEX = Style("{}^{{{}}}", "{}^{{{}}}", r"\left({}\right)", " ")
SPACED_LATEX = LATEX._replace(times=r" \, ")
"""For the entries of a matrix, whose coefficients are often fractions."""


def is_sum(text: str) -> bool:
    """Whether text or LaTeX has a sign between two terms outside all brackets."""
    depth = 0
    for i, character in enumerate(text):
        depth += (character in "({") - (character in ")}")
        if not depth and text.startswith((" + ", " - "), i):
            return True
    return False


def has_inner_sign(text: str) -> bool:
    """Sage's rule for brackets around a coefficient: any sign but the first, or that of an exponent."""
    return any(sign in text[1:].replace("^-", "") for sign in "+-")


def _sum(terms: Iterable[tuple[str, bool, str]], style: Style) -> str:
    """The sum of the terms (left factor, whether it needs brackets, symbol). A symbol may be empty."""
    text = ""
    for factor, needs_brackets, symbol in terms:
        if not symbol:
            term = factor
        elif factor in ("1", "-1"):
            term = factor[:-1] + symbol
        else:
            term = (style.brackets.format(factor) if needs_brackets else factor) + style.times + symbol
        text += term if not text else f" - {term[1:].lstrip()}" if term.startswith("-") else f" + {term}"
    return text or "0"


def linear_combination(terms: Iterable[tuple[str, str]], as_latex: bool) -> str:
    """The sum of the products of a left factor and a symbol, both already written."""
    return _sum(((f, is_sum(f), symbol) for f, symbol in terms), SPACED_LATEX if as_latex else TEXT)


def operator_text(
    terms: Mapping[int, Any],
    name: str,
    style: Style = TEXT,
    write: Callable[[Any], Any] = repr,
    needs_brackets: Callable[[Any, str], bool] = lambda _c, text: has_inner_sign(text),
) -> str:
    r"""
    The operator ``{power: coefficient}`` in the generator ``name``.

    ``write`` turns a coefficient into text, and ``needs_brackets`` is given both.

    EXAMPLES::

        sage: from ore_linalg.rings.printing import EXPORTED_TEXT, operator_text
        sage: x = polygen(QQ)
        sage: operator_text({2: x + 1, 0: -x, -1: -1}, 'S', EXPORTED_TEXT)
        '(x + 1)*S^2 - x - S^(-1)'
    """
    written = []
    for k, c in sorted(terms.items(), reverse=True):
        factor, power = str(write(c)), style.power if k > 0 else style.negative_power
        symbol = "" if k == 0 else name if k == 1 else power.format(name, k)
        written.append((factor, bool(k) and needs_brackets(c, factor), symbol))
    return _sum(written, style)
