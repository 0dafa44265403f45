"""A model's fields and its formulas, with each SymPy object in them written as text.

What SymPy knows of a symbol or a function becomes a declaration of the model.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy as sp
from sympy.assumptions import AppliedPredicate
from sympy.core.function import AppliedUndef, UndefinedFunction

from symbolic.functions import Expr
from symbolic.inputs.expressions import Translator, is_random
from symbolic.inputs.naming import Naming
from symbolic.inputs.pieces import TRUE
from symbolic.language.errors import ClaimError
from symbolic.language.names import check_latex, printed
from symbolic.language.parse import parse
from symbolic.language.tree import Call
from symbolic.language.unparse import as_text

_NAMES = ("real", "integer", "unknowns")
_STATEMENTS = ("assume", "conditions")
_SOLVED_FOR = ("definitions", "decisions", "random")
_SIGNS = {"positive": ">", "negative": "<", "zero": "==", "nonnegative": ">="}
_SIGNS |= {"nonpositive": "<=", "nonzero": "!="}


def without_sympy(
    fields: Mapping[str, Any], formulas: Sequence[Any]
) -> tuple[dict[str, Any], list[Any]]:
    writer = _Writer(dict(fields))
    writer.name_everything(formulas)
    writer.write_fields()
    texts = [writer.formula(formula) for formula in formulas]
    writer.declare()
    return writer.fields, texts


def _objects(value: Any) -> Iterator[Any]:
    """The SymPy objects in a field, however deep."""
    if isinstance(value, sp.Basic):
        yield value
    elif isinstance(value, Mapping):
        yield from _objects(list(value.items()))
    elif isinstance(value, list | tuple | set):
        for entry in value:
            yield from _objects(entry)


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, sp.Basic | str) else value


class _Writer:
    def __init__(self, fields: dict[str, Any]) -> None:
        self.fields = fields
        self.earlier = fields.pop("originals", {})
        self.naming = Naming(self.earlier)
        self.translator = Translator(self.naming)
        self.added: dict[str, list[str]] = {"real": [], "integer": [], "assume": []}
        self.arities: dict[Any, int] = {}
        self.renamed: dict[str, str] = {}

    def name_everything(self, formulas: Sequence[Any]) -> None:
        """First the names that the model declares, then those that need no change."""
        for x in _objects([self.fields.get(key) for key in ("unknowns", "integer")]):
            self.naming.symbol(x, plain=True)
        for key in (*_SOLVED_FOR, "parameters"):
            for x in _objects(list(self.fields.get(key) or ())):
                if isinstance(x, sp.Indexed):
                    self.naming.symbol(x, plain=True)
        everything = sp.Tuple(*_objects([self.fields, formulas]))
        stems = {entry.base.label for entry in everything.atoms(sp.Indexed)}
        for x in sorted(everything.free_symbols - stems, key=sp.default_sort_key):
            if type(x) is sp.Symbol and x.name.isidentifier():
                self.naming.symbol(x)
        heads = {_name_of(head) for head in self._table("functions") if isinstance(head, str)}
        for applied in sorted(everything.atoms(AppliedUndef), key=sp.default_sort_key):
            if not self.naming.knows(applied):
                self.arities[applied.func] = len(applied.args)
                if (name := self.naming.function(applied.func)) != applied.name:
                    self.renamed |= {applied.name: name} if applied.name in heads else {}

    def write_fields(self) -> None:
        for key, value in self.fields.items():
            if key in _STATEMENTS:
                self.fields[key] = self._statements(value, key)
            elif key == "functions" and isinstance(value, Mapping):
                laws = {head: self._statements(known, key) for head, known in value.items()}
                self.fields[key] = {self._key(head): known for head, known in laws.items()}
            elif key == "parameters" and isinstance(value, list | tuple):
                self.fields[key] = {self._key(x): _domain_of(x) for x in value}
            elif key == "definitions" and isinstance(value, Mapping):
                self.fields[key] = dict(self._definition(*entry) for entry in value.items())
            elif key == "random" and isinstance(value, Mapping):
                self.fields[key] = {self._key(x): self._law(law) for x, law in value.items()}
            elif key in _NAMES:
                self.fields[key] = self._value(_listed(value))
            elif key not in ("remarks", "kind"):
                self.fields[key] = self._value(value)

    def formula(self, item: Any) -> Any:
        if isinstance(item, str):
            for theirs, ours in self.renamed.items():
                item = re.sub(rf"\b{re.escape(theirs)}(?=['′]*\(|\[)", ours, item)
            return item
        if item in (sp.true, sp.false):
            raise ClaimError(
                f"Python or SymPy has already reduced this to {item}: write the claim as text, "
                "or use sympy.Eq and the like with evaluate=False"
            )
        if not isinstance(item, sp.Basic):
            return item  # The model says what is wrong with it.
        return as_text(self.translator.tree(item))

    def _statements(self, value: Any, key: str) -> Any:
        if not isinstance(value := _listed(value), list | tuple | set):
            return value
        found = []
        for item in value:
            if item is sp.false:
                raise ClaimError("SymPy has reduced an assumption to False: it cannot hold")
            if key == "conditions" and isinstance(item, sp.Expr):  # as in sympy.solve
                item = sp.Eq(item, 0, evaluate=False)
            for part in sp.And.make_args(item) if isinstance(item, sp.And) else [item]:
                if key == "assume" and (x := _reaching_below_zero(part)) is not None:
                    self.added["real"].append(self.naming.symbol(x))
                if part is not sp.true and not self._is_declaration(part):
                    found.append(self.formula(part))
        return [text for text in found if text != as_text(TRUE)]

    def _is_declaration(self, part: Any) -> bool:
        """Q.negative(x) and its kin say that x is real, and Q.integer(n) says no more than that."""
        if not isinstance(part, AppliedPredicate) or not (x := part.arguments[0]).is_symbol:
            return False
        kind, name = str(part.function.name), self.naming.symbol(x)
        if kind in ("real", "integer", *_SIGNS) and kind != "positive" and not x.is_positive:
            self.added["real"].append(name.partition("[")[0])
        if kind == "integer":
            self.added["integer"].append(name)
        return kind in ("real", "integer")

    def _definition(self, head: Any, body: Any) -> tuple[Any, Any]:
        if isinstance(body, sp.Lambda):
            formals = ", ".join(map(self.naming.symbol, body.variables))
            return f"{self._key(head)}({formals})", self.formula(body.expr)
        return self._key(head), self.formula(body)

    def _key(self, key: Any) -> Any:
        if isinstance(key, tuple):  # a joint decision
            return ", ".join(map(self._key, key))
        if isinstance(key, UndefinedFunction):
            name = self.naming.function(key)
            return _head(name, self.arities[key]) if key in self._table("functions") else name
        return self.formula(key)

    def _value(self, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {self._key(key): self._value(entry) for key, entry in value.items()}
        if isinstance(value, list | tuple | set):
            return [self._value(entry) for entry in value if entry is not sp.true]
        if isinstance(value, sp.Interval):
            low, high = (self._end(end) for end in (value.start, value.end))
            return (
                f"{'(' if value.left_open else '['}{low}, {high}{')' if value.right_open else ']'}"
            )
        return self.formula(value) if isinstance(value, sp.Basic) else value

    def _law(self, law: Any) -> Any:
        return as_text(self.translator.law(law)) if is_random(law) else self._value(law)

    def _end(self, end: Expr) -> str:
        return str(end).replace("oo", "inf") if end.is_infinite else str(self.formula(end))

    def _table(self, key: str) -> dict[Any, Any]:
        value = self.fields.get(key)
        return dict(value) if isinstance(value, Mapping) else {}

    def declare(self) -> None:
        self._declare_functions()
        if laws := {name: as_text(law) for name, law in self.translator.random.items()}:
            self.fields["random"] = laws | self._table("random")
        solved_for = {
            _name_of(name)
            for key in _SOLVED_FOR
            for head in self._table(key)
            for name in ([head] if "(" in head else head.split(","))
        }
        symbols = {name: x for name, x in self.naming.originals.items() if not name.endswith("()")}
        spellings = Counter(map(printed, symbols))
        for name, x in symbols.items():
            if name not in solved_for and (
                name not in self.earlier or spellings[printed(name)] > 1
            ):
                self._declare_symbol(name, x, apart=spellings[printed(name)] > 1)
        for key, entries in self.added.items():
            if entries:
                self.fields[key] = list(dict.fromkeys((*self.fields.get(key, ()), *entries)))
        self.fields["originals"] = self.naming.originals
        self.fields["remarks"] = (*self.fields.get("remarks", ()), *self._remarks())

    def _declare_symbol(self, name: str, x: Expr, apart: bool) -> None:
        """Two spellings of one Greek letter stay `apart` only if both are declared."""
        if x.is_real is False or any((x.is_even, x.is_odd, x.is_prime, x.is_composite)):
            raise ClaimError(f"{x} must be a real or an integer symbol, with no more than a sign")
        if x.is_integer:
            self.added["integer"].append(name)
        sign = _sign_of(x)
        widened = (x.is_real and not x.is_positive) or apart
        if widened and name not in self._table("parameters"):
            self.added["real"].append(name.partition("[")[0])
            sign = sign if x.is_real else ">"
        if widened and sign:
            self.added["assume"].append(f"{name} {sign} 0")
        if type(x) is sp.Symbol and name != x.name.removeprefix("\\"):
            try:
                check_latex(name, latex := sp.latex(x))
                self.fields["latex"] = {name: latex} | self._table("latex")
            except ClaimError:
                pass  # It is then typeset from our name.

    def _declare_functions(self) -> None:
        functions = self._table("functions")
        defined = {_name_of(head) for head in self._table("definitions") if "(" in head}
        declared = defined | set(map(_name_of, functions))
        theirs = {name[:-2] for name in self.naming.originals if name.endswith("()")}
        if hidden := sorted(self.translator.built_ins & (declared | theirs)):
            raise ClaimError(f"your function {hidden[0]} hides SymPy's: give it another name")
        for f, arity in self.arities.items():
            if (name := self.naming.function(f)) in defined:
                continue
            heads = (head for head in functions if _name_of(head) == name)
            head = next(heads, _head(name, arity))
            laws = list(functions.get(head, ()))
            if sign := _sign_of(f(*sp.symbols(f"x:{arity}"))):
                laws.append(f"{head} {sign} 0")
            functions[head] = list(dict.fromkeys(laws))
        if functions:
            self.fields["functions"] = functions

    def _remarks(self) -> Iterator[str]:
        if floats := self.translator.floats:
            read = (
                f"{typed} as {'written' if len(str(value)) > 12 else value}"
                for typed, value in floats.items()
            )
            yield f"Floats were read as exact fractions: {', '.join(read)}."
        for given, value in self.translator.evaluated.items():
            yield f"SymPy evaluated {given} as {value}, and that step is not checked."
        for name, x in self.naming.originals.items():
            ours, theirs = name.removesuffix("()"), str(x)
            if name not in self.earlier and isinstance(x, UndefinedFunction) and ours != theirs:
                yield f"Your function {theirs} is written {ours}."


def _reaching_below_zero(statement: Any) -> Expr | None:
    """The x of x > −10 or x < 0, if SymPy knows no sign for it. It was not meant to be positive."""
    if not hasattr(statement, "gts"):
        return None
    low, high = statement.lts, statement.gts
    if high.is_Symbol and high.is_real is None and low.is_number and low.is_negative:
        return high
    if low.is_Symbol and low.is_real is None and high.is_number and high.is_nonpositive:
        return low
    return None


def _sign_of(x: Expr) -> str:
    """The comparison with 0 that SymPy knows to hold, if any."""
    return next((op for kind, op in _SIGNS.items() if getattr(x, f"is_{kind}")), "")


def _domain_of(x: Any) -> str:
    return "real" if isinstance(x, sp.Basic) and x.is_real and not x.is_positive else "positive"


def _head(name: str, arity: int) -> str:
    return f"{name}({', '.join(f'x{n}' for n in range(arity))})"


def _name_of(head: str) -> str:
    tree = parse(head)
    return tree.fn if isinstance(tree, Call) else as_text(tree)
