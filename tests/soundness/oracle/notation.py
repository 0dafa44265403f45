"""Text to trees. A tree is a Fraction, a name, or a tuple (operation, *arguments)."""

import ast
import re
from fractions import Fraction
from functools import cache

OPS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
OPS |= {ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!=", ast.GtE: ">=", ast.Gt: ">"}
OPS |= {ast.And: "and", ast.Or: "or"}
SIGNS = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}
SPELLINGS = {
    "lam": ["lam", "lambda", "λ"],
    "sigma": ["sigma", "σ"],
    "mu": ["mu", "μ"],
    "theta": ["theta", "θ"],
    "alpha": ["alpha", "α"],
}
PLAIN = {spelling: name for name, spellings in SPELLINGS.items() for spelling in spellings}
PRIME = "_prime"


@cache
def tree(text):
    """`h[1,j]` is ("[]", "h", 1, "j"), and `alone.w` is (".", "alone", "w")."""
    for word in ("iff", "implies"):
        left, found, right = text.partition(f" {word} ")
        if found:
            return word, tree(left), tree(right)
    source = re.sub(r"\w+", lambda word: PLAIN.get(word[0], word[0]), text.strip())
    source = source.replace("^", "**").replace("'", PRIME)

    def visit(node):
        match node:
            case ast.Constant():
                return Fraction(ast.get_source_segment(source, node))
            case ast.Name():
                return node.id
            case ast.Attribute():
                return ".", node.value.id, node.attr
            case ast.Subscript():
                ends = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
                return "[]", node.value.id, *map(visit, ends)
            case ast.UnaryOp(op=ast.Not()):
                return "not", visit(node.operand)
            case ast.UnaryOp(op=ast.USub()):
                return "*", Fraction(-1), visit(node.operand)
            case ast.BinOp():
                return OPS[type(node.op)], visit(node.left), visit(node.right)
            case ast.BoolOp():
                return OPS[type(node.op)], *map(visit, node.values)
            case ast.Compare():
                sides = [visit(side) for side in (node.left, *node.comparators)]
                links = [(OPS[type(op)], *sides[n : n + 2]) for n, op in enumerate(node.ops)]
                return links[0] if len(links) == 1 else ("and", *links)
        return node.func.id.replace(PRIME, "'"), *map(visit, node.args)

    return visit(ast.parse(source, mode="eval").body)


def parts(node):
    """The node and all below it, but for the insides of an indexed name."""
    yield node
    if isinstance(node, tuple) and node[0] not in ("[]", "."):
        for arg in node[1:]:
            yield from parts(arg)


def names(*nodes):
    return {part for node in nodes for part in parts(node) if isinstance(part, str)}


def calls(operations, *nodes):
    found = (part for node in nodes for part in parts(node))
    return [part for part in found if isinstance(part, tuple) and part[0] in operations]


def definitions(texts):
    """{"f(x)": formula} as {"f": (("x",), tree)}. A plain name has no arguments."""
    found = {}
    for head, formula in texts.items():
        name, *arguments = (tree(head),) if isinstance(tree(head), str) else tree(head)
        found[name] = tuple(arguments), tree(formula)
    return found


RANGES = {"positive": "(0, inf)", "nonnegative": "[0, inf)", "real": "(-inf, inf)"}
RANGES |= {"negative": "(-inf, 0)", "nonpositive": "(-inf, 0]"}


def limits(text):
    """The finite ends of a range, as pairs of a comparison and a tree."""
    text = text.removeprefix("integer ")
    text = RANGES.get(text, text)
    _, low, high = tree(f"ends({text[1:-1]})")
    ends = [(">" if text[0] == "(" else ">=", low), ("<" if text[-1] == ")" else "<=", high)]
    return [(op, end) for op, end in ends if "inf" not in names(end)]
