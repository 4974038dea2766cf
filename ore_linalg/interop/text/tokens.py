"""Cut a text into tokens, in the plain notation of entries or in that of Maple or Mathematica."""

from __future__ import annotations

import re
from collections.abc import Iterator
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from ...errors import ParseError
from ..limits import MAX_NESTING
from .source import Source, shortened


class Dialect(Enum):
    """A notation for expressions."""

    PLAIN = "plain"
    MAPLE = "Maple"
    MATHEMATICA = "Mathematica"


class Token(NamedTuple):
    """``kind`` is 'number', 'name', 'superscript', 'string', 'end', or the symbol itself."""

    kind: str
    text: str
    offset: int


CLOSING = {"(": ")", "[": "]", "{": "}"}

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "⁻", "0123456789-")
# What a text pasted from a paper or a word processor has in place of ASCII.
_SYNONYMS = {
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2212", "-"),
    **dict.fromkeys("\u00b7\u00d7\u2062\u2217\u22c5", "*"),
    **dict.fromkeys("\u2044\u2215", "/"),
    "\u2254": ":=",
}
_LETTER = rf"[^\W\d{_RAISED}]"
_WORD = rf"{_LETTER}[^\W{_RAISED}]*"
_POINT = r"[0-9]+\.(?!\.)[0-9]*|\.[0-9]+"


def _pattern(comment: str, decimal: str, name: str) -> re.Pattern[str]:
    return re.compile(
        rf"\s*(?:(?P<comment>{comment})|(?P<decimal>{decimal})|(?P<number>[0-9]+)|(?P<name>{name})"
        rf'|(?P<superscript>⁻?[{_RAISED}]+)|(?P<string>"[^"\n]*")'
        r"|(?P<symbol>\*\*|:=|//|\.\.|[-+*/^()\[\]{},;:=<>|])|(?P<end>\Z)|(?P<other>.))"
    )


_SCIENTIFIC = rf"(?:{_POINT})(?:[eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+"
_PATTERNS = {
    Dialect.PLAIN: _pattern(r"(?!)", _SCIENTIFIC, _WORD),
    Dialect.MAPLE: _pattern(r"\(\*|#[^\n]*", _SCIENTIFIC, rf"{_WORD}|`{_WORD}`"),
    Dialect.MATHEMATICA: _pattern(
        r"\(\*",
        rf"(?:{_POINT})(?:\*\^-?[0-9]+)?|[0-9]+\*\^-?[0-9]+",
        rf"(?:{_LETTER}|\\\[[A-Za-z]+\])(?:[^\W{_RAISED}]|\$|\\\[[A-Za-z]+\])*",
    ),
}
_COMMENT_MARK = re.compile(r"\(\*|\*\)")


def tokenize(source: Source, dialect: Dialect) -> list[Token]:
    """Return the tokens of ``source``. Their brackets match, and the last one has the kind 'end'."""
    tokens: list[Token] = []
    opened: list[Token] = []
    for token in _scan(source, dialect):
        tokens.append(token)
        if token.kind in CLOSING:
            opened.append(token)
            if len(opened) > MAX_NESTING:
                raise source.excess(token.offset, f"brackets are nested deeper than the limit {MAX_NESTING}")
        elif token.kind in (")", "]", "}"):
            if not opened:
                raise source.error(token.offset, f"'{token.kind}' closes no bracket")
            expected = CLOSING[opened.pop().kind]
            if token.kind != expected:
                raise source.error(token.offset, f"expected '{expected}', found '{token.kind}'")
    if opened:
        raise source.error(opened[-1].offset, f"'{opened[-1].kind}' is never closed")
    return tokens


def _scan(source: Source, dialect: Dialect) -> Iterator[Token]:
    position = 0
    while True:
        match = _PATTERNS[dialect].match(source.text, position)
        assert match and match.lastgroup
        kind = match.lastgroup
        text, offset, position = match[kind], match.start(kind), match.end()
        if kind == "symbol":
            yield Token(text, text, offset)
        elif kind in ("number", "name", "string"):
            yield Token(kind, text.strip("`"), offset)
        elif kind == "superscript":
            yield Token(kind, text.translate(_LOWERED), offset)
        elif text in _SYNONYMS:
            yield Token(_SYNONYMS[text], text, offset)
        elif text == "(*":
            position = _end_of_comment(source, offset)
        elif kind == "comment":
            if source.is_continued(offset, position):
                raise source.error(offset, "this comment would swallow the next line; remove its backslash")
        elif kind == "end":
            yield Token(kind, "", len(source.text.rstrip()))
            return
        else:
            raise source.error(offset, _inexact(text) if kind == "decimal" else _foreign(text))


def _end_of_comment(source: Source, start: int) -> int:
    depth = 0
    for mark in _COMMENT_MARK.finditer(source.text, start):
        depth += 1 if mark[0] == "(*" else -1
        if depth == 0:
            return mark.end()
    raise source.error(start, "this comment is never closed")


def _inexact(text: str) -> str:
    digits, _, exponent = text.replace("*^", "e").lower().partition("e")
    small = len(digits) <= 30 and len(exponent.lstrip("+-")) <= 2
    example = Fraction(f"{digits}e{exponent or 0}") if small else "1/2"
    return f"the decimal {shortened(text)} may have been rounded; write it exactly, such as {example}"


def _foreign(character: str) -> str:
    if "\udc80" <= character <= "\udcff":
        byte = ord(character) - 0xDC00
        return f"the byte {byte:#x} is not UTF-8; save the file as UTF-8, or open it with its encoding"
    code = "" if character.isascii() else f" (U+{ord(character):04X})"
    return f"unexpected character {character!r}{code}"


class Cursor:
    """A place in the tokens of a text."""

    def __init__(self, source: Source, dialect: Dialect) -> None:
        self.source, self.dialect = source, dialect
        self.tokens = tokenize(source, dialect)
        self.index, self._last = 0, len(self.tokens) - 1

    def peek(self, ahead: int = 0) -> Token:
        """Return a coming token without moving."""
        return self.tokens[min(self.index + ahead, self._last)]

    def take(self) -> Token:
        """Return the next token and move past it."""
        token = self.peek()
        self.index += 1
        return token

    def accept(self, kind: str) -> bool:
        """Move past the next token if it has this kind, and return whether it had."""
        found = self.peek().kind == kind
        self.index += found
        return found

    def expect(self, kind: str, description: str | None = None) -> Token:
        """Return the next token, which must have this kind."""
        if self.peek().kind != kind:
            raise self.unexpected(description or f"'{kind}'")
        return self.take()

    def unexpected(self, expected: str) -> ParseError:
        """Return the error that the next token is not what was expected."""
        token = self.peek()
        found = "the end of the text" if token.kind == "end" else repr(shortened(token.text))
        return self.source.error(token.offset, f"expected {expected}, found {found}")
