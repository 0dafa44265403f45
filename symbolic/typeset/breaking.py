"""A long formula in lines. It breaks as near the root of its tree as the width allows.

A fraction or a root that is wider than a line is written flat, as (a)/(b) or (a)^{1/2}.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from symbolic.language.tree import (
    COMPARISONS,
    CONDITIONALS,
    Bind,
    Call,
    Name,
    Node,
    Num,
    Op,
)
from symbolic.language.unparse import (
    ATOM,
    COMPARISON,
    CONDITIONAL,
    NOT,
    OR,
    POWER,
    PRODUCT,
    as_text,
    level,
)
from symbolic.typeset.formulas import Math
from symbolic.typeset.latex import Latex
from symbolic.typeset.notation import latex_word
from symbolic.typeset.printer import chained, is_list, is_said, predicate
from symbolic.typeset.widths import width

LINE = 30.0  # ems: the text of `article` is 33 or more, and a case is indented by up to 3
INDENT = 2.0


@dataclass(frozen=True)
class Piece:
    """What stays on one line. `depth` is that of the break before it, where `lead` is added."""

    latex: str
    depth: int = 0
    lead: str = ""
    relation: bool = False


def lines(formula: Math, limit: float = LINE) -> list[str]:
    """The lines of a display, each after the first with its indent."""
    tree = formula.tree
    if isinstance(tree, Op) and tree.op == "and" and not is_list(tree):
        links = chained(tree.args)
        formula = replace(formula, tree=links[0]) if len(links) == 1 else formula
    if width(formula.latex) <= limit:
        return [formula.latex]
    if isinstance(tree, Op) and is_list(tree):
        return packed((replace(formula, tree=equation) for equation in tree.args), limit)
    # A piece must leave room for its indent, its operator and the brackets that cling to it.
    for margin in (4, 7, 10, 14):
        found = _set(pieces(formula, limit - margin), limit)
        if all(width(line) <= limit for line in found):
            break
    return found


def packed(equations: Iterable[Math], limit: float = LINE) -> list[str]:
    """A list of equations with commas between, as many to a line as fit."""
    rows: list[str] = []
    shared = False
    for equation in equations:
        *upper, last = lines(equation, limit)
        if shared and not upper and width(joined := rf"{rows[-1]} \quad {last},") <= limit:
            rows[-1] = joined
        else:
            rows += [*upper, f"{last},"]
        shared = not upper
    return [*rows[:-1], rows[-1].removesuffix(",")]


def _set(parts: Sequence[Piece], limit: float) -> list[str]:
    widths = [width(part.latex) for part in parts]
    # best[n] sets the first n pieces: few lines, shallow breaks, and then even lengths.
    best: list[tuple[float, int]] = [(0.0, 0)]
    for end in range(1, len(parts) + 1):
        choices, used = list[tuple[float, int]](), 0.0
        for start in reversed(range(end)):
            used += widths[start]
            slack = limit - used - width(_opening(parts[start], start))
            if slack < 0 and choices:
                break
            cost = 2 + parts[start].depth + (slack / limit) ** 2
            choices.append((best[start][0] + cost, start))
        best.append(min(choices))
    found, end = list[str](), len(parts)
    while end:
        start = best[end][1]
        found.append(_opening(parts[start], start) + " ".join(p.latex for p in parts[start:end]))
        end = start
    return found[::-1]


def _opening(piece: Piece, position: int) -> str:
    if not position:
        return ""
    return r"\quad " * (1 if piece.relation else 2) + "{}" + piece.lead


def pieces(formula: Math, limit: float) -> list[Piece]:
    """The formula in parts, none much wider than the limit."""
    return _Splitter(Latex(formula.notation), limit).split(formula.tree, CONDITIONAL, 0)


class _Splitter:
    def __init__(self, printer: Latex, limit: float) -> None:
        self.printer, self.limit = printer, limit

    def split(self, node: Node, at_least: int, depth: int) -> list[Piece]:
        whole = self.printer.show(node, at_least)
        bracketed = level(node) < at_least
        if width(whole) <= self.limit and (bracketed or level(node) > COMPARISON):
            return [Piece(whole, depth)]
        if bracketed:
            return self.fenced([node], depth)
        if isinstance(node, Op):
            return self.operation(node, depth)
        if isinstance(node, Call):
            return self.call(node, depth)
        return self.spelled(node, depth)

    def operation(self, node: Op, depth: int) -> list[Piece]:
        first, *rest = node.args
        sign, inner = self.printer.symbol(node.op), depth + 1
        if node.op == "neg":
            return _before("-", self.split(first, PRODUCT, depth), depth)
        if node.op == "not":
            return _before(sign, self.split(first, NOT, depth), depth)
        if node.op == "**":
            exponent = self.printer.power(Name("x"), rest[0])[1:]
            if width(exponent) > self.limit / 2:
                return self.fenced(node.args, depth, r"\operatorname{pow}")
            base = self.split(first, ATOM, depth)
            opened = base[0].latex != self.printer.show(first, ATOM)
            if opened and level(first) == ATOM:
                base = self.fenced([first], depth)
            return _after(base, exponent)
        if node.op == "/":
            below = _before(r"\Big/", self.split(rest[0], POWER, inner), depth)
            return self.split(first, PRODUCT, inner) + below
        tight = {"+": PRODUCT, "*": POWER}.get(node.op, min(level(node) + 1, COMPARISON))
        found = self.split(first, level(node) if node.op == "+" else tight, inner)
        for before, arg in zip(node.args, rest, strict=False):
            if node.op == "+" and isinstance(arg, Op) and arg.op == "neg":
                found += _before("-", self.split(arg.args[0], tight, inner), depth)
            elif node.op == "*":
                head, *tail = self.split(arg, tight, inner)
                if self.printer.product((before, arg)).count(r"\cdot") or isinstance(arg, Num):
                    found += _before(r"\times", [head, *tail], depth)
                else:
                    found += [Piece(rf"\, {head.latex}", depth, r"\times "), *tail]
            else:
                relation = node.op in (*COMPARISONS, *CONDITIONALS, "and", "or")
                found += _before(sign, self.split(arg, tight, inner), depth, relation)
        return found

    def call(self, node: Call, depth: int) -> list[Piece]:
        if not node.args:
            return [Piece(self.printer.show(node), depth)]
        if isinstance(node, Bind):
            before, after = self.printer.binder(node)
            return _after(self.fenced([node.body], depth, before), after)
        first, *rest = node.args
        if self.printer.built_in(node) == "pos":
            return _after(self.fenced([first], depth), "^{+}")
        if node.fn == "sqrt":
            return _after(self.fenced([first], depth), "^{1/2}")
        if node.fn == "abs":
            return self.fenced([first], depth, "", "||")
        if node.fn == "d":
            return self.fenced([first], depth, self.printer.partial(tuple(rest)))
        if is_said(node):
            words = rf"\text{{{predicate(node)}}} {self.printer.show(rest[0])}"
            return [*self.split(first, OR, depth + 1), Piece(words, depth, relation=True)]
        return self.fenced(node.args, depth, self.printer.function(node))

    def fenced(
        self, args: Iterable[Node], depth: int, name: str = "", fences: str = "()"
    ) -> list[Piece]:
        """Brackets of a fixed size, which need not close on the line where they open."""
        found: list[Piece] = []
        for arg in args:
            found = (found and _after(found, ",")) + self.split(arg, OR, depth + 1)
        opened = _before(rf"{name}\Bigl{fences[0]}", found, depth, glued=True)
        return _after(opened, rf"\Bigr{fences[1]}", self.limit)

    def spelled(self, node: Num | Name, depth: int) -> list[Piece]:
        """A number or a name that is longer than a line."""
        text = as_text(node)
        step = max(1, int(self.limit * len(text) / width(self.printer.show(node))))
        if len(text) <= step:
            return [Piece(self.printer.show(node), depth)]
        runs = (text[n : n + step] for n in range(0, len(text), step))
        if isinstance(node, Name):
            runs = (latex_word(run, "mathit") for run in runs)
        return [Piece(run, depth + 3) for run in runs]


def _before(
    latex: str, parts: list[Piece], depth: int, relation: bool = False, glued: bool = False
) -> list[Piece]:
    """With an operator or a bracket in front. Many brackets in a row may break among themselves."""
    if glued and (parts[0].latex.count(r"\Bigl") >= 2 or width(latex) > 4 * INDENT):
        return [Piece(latex, depth), *parts]
    return [Piece(f"{latex} {parts[0].latex}", depth, relation=relation), *parts[1:]]


def _after(parts: list[Piece], latex: str, limit: float = float("inf")) -> list[Piece]:
    last = parts[-1]
    if width(last.latex) > limit + INDENT:
        return [*parts, Piece(latex, last.depth + 3)]
    return [*parts[:-1], replace(last, latex=last.latex + latex)]
