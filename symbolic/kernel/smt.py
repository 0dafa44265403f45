"""Polynomial questions put to z3. A proof that uses its answer says so."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import Poly, TooLarge
from symbolic.algebra.statements import Rel

MAX_DEGREE = 64
SECONDS = 10.0


def polynomial(algebra: Algebra, poly: Poly) -> str:
    """In SMT-LIB, where atom n is the real variable tn."""
    if poly.total_degree() > MAX_DEGREE:
        raise TooLarge
    terms = []
    for powers, c in algebra.ring.terms(poly):
        size = f"(/ {abs(c.numerator)}.0 {c.denominator}.0)"
        factors = [f"t{n}" for n, exponent in powers for _ in range(exponent)]
        terms.append(f"(* {size if c > 0 else f'(- {size})'} 1.0 {' '.join(factors)})")
    return f"(+ 0.0 0.0 {' '.join(terms)})"


def comparison(algebra: Algebra, rel: Rel) -> str:
    op = {"==": "=", "!=": "distinct"}.get(rel.op, rel.op)
    return f"({op} {polynomial(algebra, algebra.oriented(rel.expr))} 0.0)"


@cache
def _context_class() -> Any:
    """A context for each call lets calls run in several threads.

    With the default for `owner`, one that the time limit leaves half built is dropped quietly.
    """
    import z3

    return type("Context", (z3.Context,), {"owner": False})


def solver(algebra: Algebra, assertions: Sequence[str], seconds: float) -> Any:
    """A solver that knows the atoms' signs, the relations of the roots, and the assertions."""
    import z3

    ring = algebra.ring
    known = [f"(= {polynomial(algebra, relation)} 0.0)" for relation in ring.relations]
    for n, sign in enumerate(ring.signs):
        if sign:
            known.append(f"({'>' if sign.value > 0 else '<'}{'=' * (not sign.strict)} t{n} 0.0)")
    script = [f"(declare-const t{n} Real)" for n in range(len(ring.signs))]
    script += [f"(assert {line})" for line in (*known, *assertions)]
    result = z3.Tactic("qfnra-nlsat", _context_class()()).solver()
    result.set("timeout", max(1, int(1000 * seconds)))
    result.from_string("\n".join(script))
    return result


def impossible(algebra: Algebra, facts: Sequence[Rel], seconds: float = SECONDS) -> bool:
    assertions = [comparison(algebra, fact) for fact in facts]
    return str(solver(algebra, assertions, seconds).check()) == "unsat"
