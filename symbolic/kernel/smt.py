"""Polynomial questions put to z3. A proof that uses its answer says so.

z3 is bounded by its own count of steps, and never by the clock on the wall.
"""

import re
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, NamedTuple

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import Poly, TooLarge, factors
from symbolic.algebra.statements import Both, Formula, Rel, Shape, conjuncts, expressions
from symbolic.functions import Expr, Kink, Where, parts
from symbolic.functions.regimes import Regime
from symbolic.kernel.reduction import reduced

MAX_DEGREE = 64
MAX_STEPS = 2 * 10**9
REMEMBERED = 64
DIGITS = 60  # of an irrational number in a model

# The ways to run z3: its tactics, and the options of the last. Only the default looks at a clock,
# to move from one tactic of its own to the next.
METHODS: dict[str, tuple[tuple[str, ...], dict[str, Any]]] = {
    "cells": (("qfnra-nlsat",), {}),
    "linear": (("simplify", "propagate-values", "solve-eqs", "smt"), {}),
    "shuffled": (("qfnra-nlsat",), {"shuffle_vars": True, "reorder": False, "seed": 1}),
    "inlined": (("qfnra-nlsat",), {"inline_vars": True, "factor": False, "seed": 11}),
    "reduced": (("qfnra-nlsat",), {}),  # on a script with the equations worked in
    "default": (("qfnra",), {}),
}


class NotChecked(ValueError):
    """The checker ran out of resources, so the certificate is neither valid nor invalid."""


class Query:
    """Statements about one point, in SMT-LIB. Atom n is the real variable tn.

    Every real point that satisfies the statements gives a solution, whatever is undefined there in
    an alternative that is not taken: an atom is tied only by its sign, a root by its equation if
    its base is not negative, and with `linked` a kink by its branches if no denominator is zero.
    """

    def __init__(self, formulas: Sequence[Formula], algebra: Algebra, linked: bool = True) -> None:
        self.formulas, self.algebra, self.linked = conjuncts(formulas), algebra, linked

    @classmethod
    def of(cls, formulas: Sequence[Formula]) -> "Query":
        facts = [part for part in conjuncts(formulas) if isinstance(part, Rel)]
        exprs = [expr for expr in expressions(*formulas) if not isinstance(expr, sp.Tuple)]
        kinks = parts(sp.Tuple(*exprs), Kink)
        inside = [part for kink in kinks for part in (kink, kink.switch, *kink.branches)]
        return cls(formulas, Algebra(facts, [*exprs, *inside]))

    def script(self, method: str) -> str:
        if method != "reduced":
            return self._as_stated
        facts = [(self.algebra.oriented(f.expr), f.op) for f in self.formulas if isinstance(f, Rel)]
        told = [self._factored(*fact) for fact in reduced(self.algebra.ring, facts)]
        others = (formula for formula in self.formulas if not isinstance(formula, Rel))
        return self._with([*told, *map(self._statement, others)])

    @cached_property
    def _as_stated(self) -> str:
        return self._with([*map(self._statement, self.formulas)])

    def _with(self, statements: list[str]) -> str:
        exprs = [e for e in expressions(*self.formulas) if not isinstance(e, sp.Tuple)]
        kinks = parts(sp.Tuple(*exprs), Kink) if self.linked else []
        told = [*self._roots(), *self._signs(), *statements, *map(self._link, kinks)]
        lines = [f"(declare-const t{n} Real)" for n in range(len(self.algebra.atoms))]
        return "\n".join(lines + [f"(assert {line})" for line in told])

    def _factored(self, poly: Poly, op: str) -> str:
        """A product is zero just where a factor is."""
        if op not in ("==", ">") or poly.is_constant():
            return self._compared(poly, op)
        zeros = " ".join(self._compared(factor, "==") for factor, _ in factors(poly)[1])
        if op == "==":
            return f"(or {zeros})"
        return f"(and {self._compared(poly, op)} (not (or {zeros})))"

    def _signs(self) -> list[str]:
        ops = {(1, True): ">", (1, False): ">=", (-1, True): "<", (-1, False): "<="}
        signs = enumerate(self.algebra.ring.signs)
        return [f"({ops[sign.value, sign.strict]} t{n} 0.0)" for n, sign in signs if sign]

    def _roots(self) -> list[str]:
        algebra = self.algebra
        facts = (part.expr for part in self.formulas if isinstance(part, Rel))
        defined = {n for expr in facts for n in algebra.ring.degrees(algebra.oriented(expr))}
        found = []
        for n, atom in enumerate(algebra.atoms):
            if atom.kind == "root":
                base = atom.args[0].num
                equation = self._compared(atom.poly**atom.scale - base, "==")
                certain = n in defined or not (self.linked or self._has_regimes)
                unless = "false" if certain else self._compared(base, "<")
                found.append(f"(or {unless} {equation})")
        return found

    @cached_property
    def _has_regimes(self) -> bool:
        return any(expr.has(Regime) for expr in expressions(*self.formulas))

    def _link(self, kink: Expr) -> str:
        switch, sides = self.algebra.oriented(kink.switch), []
        ops = (">=", "<" if type(kink) is Where else "<=")
        for op, branch in zip(ops, kink.branches, strict=True):
            equal = " ".join(self._compared(p, "==") for p in self.algebra.ratio(kink - branch))
            sides.append(f"(and {self._compared(switch, op)} (or {equal}))")
        return f"(or {' '.join(sides)})"

    def _statement(self, formula: Formula) -> str:
        if isinstance(formula, Shape):
            return "true"
        if isinstance(formula, Rel):
            return self._compared(self.algebra.oriented(formula.expr), formula.op)
        head = "and true" if isinstance(formula, Both) else "or false"
        return f"({head} {' '.join(map(self._statement, formula.parts))})"

    def _compared(self, poly: Poly, op: str) -> str:
        if poly.total_degree() > MAX_DEGREE:
            raise TooLarge
        terms = []
        for powers, c in self.algebra.ring.terms(poly):
            size = f"(/ {abs(c.numerator)}.0 {c.denominator}.0)"
            factors = [f"t{n}" for n, exponent in powers for _ in range(exponent)]
            terms.append(f"(* {size if c > 0 else f'(- {size})'} 1.0 {' '.join(factors)})")
        name = {"==": "=", "!=": "distinct"}.get(op, op)
        return f"({name} (+ 0.0 0.0 {' '.join(terms)}) 0.0)"


class Answer(NamedTuple):
    """The word is sat, unsat or unknown. The model gives each atom, by its number, a value."""

    word: str
    model: dict[int, Fraction]


# What z3 has just found, which the checker need not ask again.
_impossible: set[tuple[str, str]] = set()


def solve(query: Query, method: str, steps: int = MAX_STEPS, cpu: float | None = None) -> Answer:
    """z3 does not count the work inside one operation on polynomials: `cpu` seconds bound that."""
    script = query.script(method)
    if (script, method) in _impossible:
        return Answer("unsat", {})
    import z3

    context = _context_class()()
    names, options = METHODS[method]
    tactics = [z3.Tactic(name, context) for name in names]
    tactics[-1] = z3.With(tactics[-1], **options, ctx=context) if options else tactics[-1]
    solver = (z3.Then(*tactics, ctx=context) if len(tactics) > 1 else tactics[0]).solver()
    solver.set("ctrl_c", False, "rlimit", steps)
    solver.from_string(script)
    found = Answer(_watched(solver.check, context.interrupt, cpu), {})
    if found.word == "sat":
        model = solver.model()
        for name in (name for name in model.decls() if re.fullmatch(r"t\d+", name.name())):
            value = model[name].approx(DIGITS) if hasattr(model[name], "approx") else model[name]
            found.model[int(name.name()[1:])] = Fraction(value.as_fraction())
    if found.word == "unsat":
        if len(_impossible) >= REMEMBERED:
            _impossible.clear()
        _impossible.add((script, method))
    return found


@cache
def _context_class() -> Any:
    """A context for each call lets calls run in several threads.

    With the default for `owner`, one that the time limit leaves half built is dropped quietly.
    """
    import z3

    return type("Context", (z3.Context,), {"owner": False})


def _watched(check: Callable[[], object], stop: Callable[[], None], cpu: float | None) -> str:
    """Run z3 in a thread, so that Ctrl-C and the time limit are heard here, and then stop it."""
    words, clocks, done = ["unknown"], list[Callable[[], float]](), threading.Event()

    def run() -> None:
        try:
            clocks.append(_cpu_clock())
            with suppress(Exception):  # z3 raises when it is out of memory, or stopped early
                words.append(str(check()))
        finally:
            done.set()

    def halt() -> None:
        while not done.is_set():
            stop()
            done.wait(0.05)

    threading.Thread(target=run, daemon=True).start()
    try:
        while not done.wait(0.02):
            if cpu is not None and clocks and clocks[0]() > cpu:
                halt()
                return "unknown"
    except BaseException:
        threading.Thread(target=halt, daemon=True).start()
        raise
    return words[-1]


def _cpu_clock() -> Callable[[], float]:
    """The processor time of this thread from now on, or of the process where threads have none."""
    if not hasattr(time, "pthread_getcpuclockid"):
        start = time.process_time()
        return lambda: time.process_time() - start
    clock = time.pthread_getcpuclockid(threading.get_ident())

    def read() -> float:
        try:
            return time.clock_gettime(clock)
        except OSError:  # the thread has just ended
            return 0.0

    return read
