"""The claim language: text becomes a tree, by a whitelist over `ast`. Nothing is evaluated."""

import ast
import keyword
import re
import unicodedata
import warnings
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from symbolic.language.errors import ClaimError, quoted
from symbolic.language.shapes import SLOPES
from symbolic.language.tree import (
    BINDERS,
    COMPARISONS,
    CONDITIONALS,
    CONNECTIVES,
    Bind,
    Call,
    Name,
    Node,
    Num,
    Op,
)

MAX_LENGTH = 4000
MAX_NESTING = 60
MAX_EXPONENT = 1000
MAX_DIGITS = 3100  # of the 10,000 bits that a number may have
UNARY = ("sqrt", "exp", "log", "abs", "Phi", "phi", "Phi_inv", "loss", "hazard")
BUILT_IN = (*UNARY, "min", "max", "d", "elasticity", *SLOPES)  # no model may redefine these

_OPERATORS = {ast.Div: "/", ast.Pow: "**", ast.And: "and", ast.Or: "or"}
_OPERATORS |= dict(
    zip((ast.Lt, ast.LtE, ast.Eq, ast.NotEq, ast.GtE, ast.Gt), COMPARISONS, strict=True)
)
_TYPED = {"^": "**", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "·": "*", "×": "*", "′": "'"}
_TYPED |= {"²": "**2", "³": "**3", "Φ⁻¹": "Phi_inv"}
_SPELLINGS = {"Φ": "Phi", "φ": "phi", "ln": "log", "Max": "max", "Min": "min", "Abs": "abs"}
_ESCAPE = "keyword__"
# After an operand these words are operators. Anywhere else they are ordinary names.
_CONDITIONAL = re.compile(r"([\w.](?<!\band)(?<!\bor)(?<!\bnot) |[)\]] ?)(implies|iff)\b")


def parse(text: str, *, max_length: int = MAX_LENGTH) -> Node:
    """Read a claim or an expression.

    >>> parse("0.1*x")
    Op(op='*', args=(Num(value=Fraction(1, 10)), Name(id='x', index=())))
    """
    if not isinstance(text, str):
        raise ClaimError(f"expected a formula as text, not {type(text).__name__}")
    if len(text) > max_length:
        raise ClaimError(f"the text has {len(text):,} characters; the limit is {max_length:,}")
    return _parsed(text)


@lru_cache(maxsize=1024)
def _parsed(text: str) -> Node:
    source = _as_python(text)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            body = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError) as error:
        raise ClaimError(f"cannot read {quoted(text)}: {_hint(source, error)}") from None
    except (RecursionError, MemoryError):
        raise _too_deep() from None
    return _Whitelist(source).read(body, 0)


def _too_deep() -> ClaimError:
    return ClaimError(f"the text is nested too deeply; the limit is {MAX_NESTING} levels")


def _as_python(text: str) -> str:
    if re.search(r"[²³][²³\d.]", text):
        raise ClaimError(f"cannot read {quoted(text)}: write the exponent with ^")
    for typed, meant in _TYPED.items():
        text = text.replace(typed, meant)
    if odd := re.search("[#\\\\⁰¹⁴-⁹⁻]", text):
        raise ClaimError(f"cannot read {quoted(text)}: {odd[0]!r} is not part of a formula")
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    if not text:
        raise ClaimError("the formula is empty")
    depth = 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if depth > MAX_NESTING:
            raise _too_deep()
    text = re.sub(r"(?<=\w)('+)\(", lambda primes: f"[{len(primes[1])}](", text)
    return _CONDITIONAL.sub(_as_if_else, re.sub(r"\b[a-z]+\b", _escape_keyword, text))


def _as_if_else(found: re.Match[str]) -> str:
    """Python's `if … else` binds more loosely than `or`, as `implies` and `iff` do."""
    return f"{found[1]} if {_ESCAPE}{found[2]} else "


def _escape_keyword(word: re.Match[str]) -> str:
    """`lambda` and `yield` are ordinary names here."""
    reserved = keyword.iskeyword(word[0]) and word[0] not in (*CONNECTIVES, "if", "else")
    return _ESCAPE + word[0] if reserved else word[0]


def _hint(source: str, error: Exception) -> str:
    if re.search(r"(?<![<>=!])=(?!=)", source):
        return "write == for equality, and <= or >= for a weak inequality"
    if source.count("(") != source.count(")") or source.count("[") != source.count("]"):
        return "the brackets do not match"
    if re.search(r"(\b\d+|\)) ?(?!and\b|or\b|e[-+]?\d)[^\W\d]", source):
        return "write * for every product"
    return str(getattr(error, "msg", error)).split(". Perhaps")[0]


class _Whitelist:
    def __init__(self, source: str) -> None:
        self.source = source.encode()

    def read(self, node: ast.expr, depth: int) -> Node:
        if depth > MAX_NESTING:
            raise _too_deep()

        def all_of(parts: Iterable[ast.expr]) -> tuple[Node, ...]:
            return tuple(self.read(part, depth + 1) for part in parts)

        match node:
            case ast.Constant(value=value) if type(value) in (int, float):
                return self._number(node)
            case ast.Name() | ast.Attribute() if name := _dotted(node):
                return Name(name)
            case ast.Subscript(value=ast.Name(id=name), slice=index):
                return Name(name.removeprefix(_ESCAPE), all_of(_items(index)))
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return self.read(operand, depth + 1)
            case ast.UnaryOp(op=ast.USub() | ast.Not() as op, operand=operand):
                return Op("not" if isinstance(op, ast.Not) else "neg", all_of([operand]))
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return self._chain("+", (ast.Add, ast.Sub), node, depth)
            case ast.BinOp(op=ast.Mult()):
                return self._chain("*", (ast.Mult,), node, depth)
            case ast.BinOp(left=left, op=ast.Div() | ast.Pow() as op, right=right):
                return Op(_OPERATORS[type(op)], all_of([left, right]))
            case ast.BoolOp(op=op, values=values):
                return Op(_OPERATORS[type(op)], all_of(values))
            case ast.Compare(ops=ops) if all(type(op) in _OPERATORS for op in ops):
                sides = all_of([node.left, *node.comparators])
                links = [Op(_OPERATORS[type(op)], sides[n : n + 2]) for n, op in enumerate(ops)]
                return links[0] if len(links) == 1 else Op("and", tuple(links))
            case ast.IfExp(test=ast.Name(id=word)) if word.removeprefix(_ESCAPE) in CONDITIONALS:
                self._check_brackets(node)
                return Op(word.removeprefix(_ESCAPE), all_of([node.body, node.orelse]))
            case ast.Call(func=function, args=args, keywords=[]) if name := _dotted(function):
                return _call(_SPELLINGS.get(name, name), all_of(args))
            case ast.Call(func=ast.Subscript(value=function, slice=index), keywords=[]) if (
                name := _dotted(function)
            ):
                orders = all_of(_items(index))
                whole = [int(n.value) for n in orders if isinstance(n, Num) and n.value in range(9)]
                if len(whole) == len(orders):
                    return Call(name, all_of(node.args), tuple(whole))
            case ast.Call(func=ast.Constant() | ast.BinOp() | ast.Call()):
                raise ClaimError(f"cannot read {self._quote(node)}: write * for every product")
        raise ClaimError(f"{self._quote(node)} is not part of the claim language")

    def _check_brackets(self, node: ast.IfExp) -> None:
        """`A implies B implies C` groups to the right. With `iff`, readers disagree."""
        rest = node.orelse
        if isinstance(rest, ast.IfExp) and rest.end_col_offset == node.end_col_offset:
            words = {_dotted(node.test), _dotted(rest.test)}
            if "iff" in words:
                raise ClaimError("put brackets around each side of iff that has implies or iff")

    def _chain(self, op: str, kinds: tuple[type, ...], node: ast.expr, depth: int) -> Op:
        parts: list[Node] = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, kinds):
            part = self.read(node.right, depth + 1)
            parts.append(Op("neg", (part,)) if isinstance(node.op, ast.Sub) else part)
            node = node.left
        return Op(op, (self.read(node, depth + 1), *reversed(parts)))

    def _number(self, node: ast.expr) -> Num:
        """The digits as typed, so that 0.1 is one tenth."""
        typed = re.fullmatch(r"([\d.]+)(?:[eE]([-+]?\d+))?", self._text(node).replace("_", ""))
        if typed is None:
            raise ClaimError(f"write the number {self._quote(node)} in decimal digits")
        # A number such as 1e1000 may be stored with all of its digits, and must be read again.
        if len(typed[0]) > MAX_DIGITS or abs(int(typed[2] or 0)) > MAX_EXPONENT:
            limits = f"{MAX_DIGITS:,} digits and an exponent of {MAX_EXPONENT:,}"
            raise ClaimError(f"{self._quote(node)} is past the limit of {limits}")
        return Num(Fraction(typed[0]))

    def _text(self, node: ast.expr) -> str:
        return self.source[node.col_offset : node.end_col_offset].decode().replace(_ESCAPE, "")

    def _quote(self, node: ast.expr) -> str:
        return quoted(self._text(node))


def _items(index: ast.expr) -> list[ast.expr]:
    return index.elts if isinstance(index, ast.Tuple) and index.elts else [index]


def _dotted(node: ast.expr) -> str:
    """A name, with its scenario if it has one; or nothing, for any other node."""
    match node:
        case ast.Name(id=name):
            return name.removeprefix(_ESCAPE)
        case ast.Attribute(value=ast.Name(id=scenario), attr=name) if not name.startswith("__"):
            return f"{scenario.removeprefix(_ESCAPE)}.{name.removeprefix(_ESCAPE)}"
    return ""


def _call(name: str, args: tuple[Node, ...]) -> Call:
    binds = name in BINDERS and len(args) == 2 + BINDERS[name]
    if binds and isinstance(args[1], Name) and not args[1].index:
        return Bind(name, args)
    return Call(name, args)
