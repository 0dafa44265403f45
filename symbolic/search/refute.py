"""Points as evidence: one that satisfies the assumptions, and one at which the claim fails."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from decimal import Context
from functools import partial
from itertools import islice, product

import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import (
    FALSE,
    Formula,
    Rel,
    Shape,
    both,
    conjuncts,
    expressions,
    mapped,
    rebuilt,
    substituted,
    symbols,
)
from symbolic.functions import Expr, Undefined, parts
from symbolic.kernel import points, roots, shapes
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.refutations import held_at
from symbolic.language.errors import ClaimError
from symbolic.models.problem import Problem
from symbolic.models.random.examples import with_examples
from symbolic.search import probes
from symbolic.search.draws import fraction, origin, typical
from symbolic.search.effort import EFFORTS
from symbolic.search.lawful import Evidence, lawful_in
from symbolic.search.satisfy import modelled, satisfying
from symbolic.search.tactics.prover import Prover
from symbolic.typeset.style import style_of

__all__ = [
    "Evidence",
    "counterexample",
    "lawful_counterexample",
    "lawful_point",
    "model_where",
    "point_where",
    "typical",
    "witness",
]

CANDIDATES, CHOICES = 40, 16
MAX_REMEMBERED = 200

_WITNESSES: dict[object, Evidence | None] = {}


def point_where(
    problem: Problem, formula: Formula, effort: int, share: float = 1
) -> Evidence | None:
    """A point at which a statement about one point is true. Its functions are lawful nearby."""
    return next(_confirmed(problem, formula, formula, effort, share), None)


def witness(problem: Problem, effort: int) -> Evidence | None:
    """A point of the domain. One that has no functions or unknowns serves many claims."""
    domain, model = both(*problem.hyps), problem.question.model
    if problem.arities or model.declared:
        return point_where(problem, domain, effort)
    key = domain, effort, repr(model.to_dict()), *problem.layout.examples[0].items()
    if key not in _WITNESSES:
        if len(_WITNESSES) > MAX_REMEMBERED:
            _WITNESSES.clear()
        _WITNESSES[key] = point_where(problem, domain, effort)
    return deepcopy(_WITNESSES[key])


def model_where(problem: Problem, formula: Formula, steps: int) -> Evidence | None:
    """The point that z3 finds, for a statement without functions."""
    for found in modelled(formula, typical(problem), steps):
        if evidence := _evidence(problem, found, formula, {}, points.holds_at):
            return evidence
    return None


def lawful_point(problem: Problem, formula: Formula, effort: int) -> Evidence | None:
    """The same, with functions that are lawful everywhere."""
    local = point_where(problem, formula, effort)
    return _made_lawful(problem, local, [formula], formula, effort)


def counterexample(problem: Problem, effort: int, share: float = 1) -> Evidence | None:
    """A point at which the claim fails. Its functions may be lawful only nearby."""
    if points.wanted_shapes(problem) and (found := _with_shapes(problem, effort)):
        return found
    violation = points.violation(problem)
    for target in _targets(problem, violation):
        if found := _plainest(_confirmed(problem, target, violation, effort, share), effort):
            realistic = _realistic(problem)
            if realistic == both() or points.holds_at(
                problem, realistic, *points.read_point(problem, found)
            ):
                return found
            return next(_confirmed(problem, both(realistic, target), violation, 0), found)
    return None


def lawful_counterexample(problem: Problem, local: Evidence | None, effort: int) -> Evidence | None:
    """One whose functions are lawful everywhere, given what `counterexample` found."""
    violation = points.violation(problem)
    return _made_lawful(problem, local, _targets(problem, violation), violation, effort)


def _targets(problem: Problem, violation: Formula) -> list[Formula]:
    """A point with the wrong slope tells more than a distant pair, and is easier to find."""
    if FALSE in conjuncts([violation]):
        return []

    def nearby(leaf: Rel | Shape) -> Formula:
        if isinstance(leaf, Rel):
            return leaf
        return shapes.fails_nearby(problem, leaf) if leaf.negated else FALSE

    found = dict.fromkeys((both(*problem.hyps, rebuilt(problem.fails, nearby)), violation))
    return [target for target in found if FALSE not in conjuncts([target])]


def _made_lawful(
    problem: Problem, local: Evidence | None, targets: list[Formula], needed: Formula, effort: int
) -> Evidence | None:
    """Where no polynomial will do even locally, other functions are tried only as a last resort."""
    if not problem.arities or (local is None and effort < len(EFFORTS) - 1):
        return local
    lawful = lawful_in(problem)
    if local and (found := lawful.certified(local)):
        return found

    def search(functions: points.Functions) -> Iterator[Evidence]:
        return _confirmed(problem, targets[0], needed, 0, 1, functions)

    return lawful.find(search, effort if local else 0) if targets else None


def _plainest(found: Iterator[Evidence], effort: int) -> Evidence | None:
    """The first point if it is round; else, while points come cheaply, the roundest of a few."""

    def digits(evidence: Evidence) -> int:
        return sum(max(0, len(text) - 3) for x, text in evidence["point"].items() if "#" not in x)

    seen = []
    for evidence in islice(found, 1 if effort else CHOICES):
        seen.append(evidence)
        if digits(evidence) <= 2:
            break
    return min(seen, key=digits, default=None)


def _realistic(problem: Problem) -> Formula:
    """The ranges in which a counterexample is most telling."""
    style = style_of(problem.question)
    used = [
        (x, map(sp.Rational, ends)) for x in problem.symbols if (ends := style.realistic(x.name))
    ]
    pairs = ((Rel(x - low, ">="), Rel(high - x, ">=")) for x, (low, high) in used)
    return both(*(bound for pair in pairs for bound in pair))


def _with_shapes(problem: Problem, effort: int) -> Evidence | None:
    """Fix the other symbols, and prove the shapes that the claim denies."""
    wanted = points.wanted_shapes(problem)
    slopes = both(*(shapes.slope(problem, shape) for shape in wanted))
    hoped = points.violation(problem, wanted)
    for target in (both(hoped, slopes), hoped):
        for evidence in islice(_confirmed(problem, target, hoped, effort), 3 + 5 * effort):
            held: list[Evidence] = []
            explicit = not (problem.implicit or problem.arities or "root" in evidence)
            for n, shape in enumerate(wanted) if explicit else ():
                proof = Prover(problem, {}, min(effort, 1)).prove_all(
                    held_at(problem, shape, evidence)
                )
                if proof is not None:
                    held.append({"shape": n, "proof": proof})
            violation = points.violation(problem, [wanted[entry["shape"]] for entry in held])
            if points.holds_at(problem, violation, *points.read_point(problem, evidence)):
                return evidence | {"shapes": held}
    return None


def _confirmed(
    problem: Problem,
    target: Formula,
    needed: Formula,
    effort: int,
    share: float = 1,
    families: points.Functions | None = None,
) -> Iterator[Evidence]:
    """Search where `target` is true; report those points that make `needed` true.

    The functions are of the `families`, or else polynomials that are lawful where they are read.
    """
    every = probes.choices(expressions(needed), effort)
    for laws in every:
        sought, true = (mapped(f, partial(with_examples, chosen=laws)) for f in (target, needed))
        named = {name: str(example) for name, example in laws.items()}
        for found in _with_functions(problem, sought, true, effort, share / len(every), families):
            yield found | {"functions": found["functions"] | named}


def _with_functions(
    problem: Problem,
    target: Formula,
    needed: Formula,
    effort: int,
    share: float,
    families: points.Functions | None,
) -> Iterator[Evidence]:
    functions, usual = families or _polynomials(problem, needed), typical(problem)
    coefficients = sorted({c for f in functions.values() for c in f.free_symbols}, key=str)
    start = sp.S.One if families else sp.S.Zero
    usual |= dict.fromkeys(coefficients, fraction(start))
    signs = [Rel(c, ">") for c in coefficients] if families else []
    laws = _laws(problem, needed, strictly=not families) if problem.pinned or not families else ()
    searched = mapped(both(*signs, *laws, target), lambda e: points.instantiated(e, functions))
    if any(expr.has(Undefined) for expr in expressions(searched)):
        return
    confirm = points.satisfying_point if families else points.holds_at
    for found in islice(satisfying(searched, usual, effort, share), CANDIDATES):
        chosen = {c: found.get(c, start) for c in coefficients}
        texts = {name: text_of(replaced(f.expr, chosen)) for name, f in functions.items()}
        exact = not set(found.root) & set(chosen)
        if exact and (evidence := _evidence(problem, found, needed, texts, confirm)):
            yield evidence


def _evidence(
    problem: Problem,
    found: points.Place,
    needed: Formula,
    functions: Mapping[str, str],
    confirm: Callable[..., object],
) -> Evidence | None:
    """The point as a certificate has it, if the kernel reads it back as making `needed` true."""
    known = {x: found.get(x, sp.S.One) for x in symbols(needed) if x in found or "#" not in x.name}
    root = {"root": [x.name for x in known if x in found.root]} if found.root else {}
    for values in _completions(problem, known, symbols(needed)):
        point = {x.name: _text(value, x in found.root) for x, value in values.items()}
        evidence = {"stages": dict(problem.layout.examples[0]), "point": point}
        evidence |= {"functions": dict(functions), **root}
        with suppress(ClaimError, InvalidCertificate):
            if confirm(problem, needed, *points.read_point(problem, evidence)):
                return evidence
    return None


def _text(value: Expr, near: bool) -> str:
    if near:
        return str(Context(prec=2 * roots.DIGITS).divide(value.p, value.q)).lower()
    return str(value) if value.is_Rational else text_of(value)


def _completions(
    problem: Problem, known: Mapping[Expr, Expr], needed: list[Expr]
) -> Iterator[dict[Expr, Expr]]:
    """The point with other values of the moving symbols, ever closer to its own."""
    missing = [x for x in needed if x not in known]
    if not missing:
        yield dict(known)
        return
    for shrink, steps in product(
        (0, 1, 2, 3, 4, 6, 9, 14, 22, 40, 80), ((1, 2), (-1, -2), (-1, 1))
    ):
        values, count = dict(known), dict[Expr, int]()
        for other in missing:
            x = origin(other)
            count[x] = count.get(x, 0) + 1
            size = abs(known[x]) if known[x].is_Rational and known[x] else sp.S.One
            unit = sp.Integer(10) ** (len(str(size.p)) - len(str(size.q)) - shrink)
            unit = sp.S.One if problem.is_whole(x) else unit
            values[other] = known[x] + steps[1 - count[x] % 2] * ((count[x] + 1) // 2) * unit
        yield values


def _polynomials(problem: Problem, formula: Formula) -> dict[str, Expr]:
    """For each undefined function, a polynomial whose coefficients are to be found."""
    laws = [law.conclusion for law in problem.declared]
    applied = parts(sp.Tuple(*expressions(formula, *laws)), Undefined)
    found = {}
    for name, signature in problem.question.model.undefined.items():
        if name in problem.arities:
            degree = max([2, *(sum(part.orders) for part in applied if part.spelling == name)])
            formals = sp.symbols(signature.formals)
            powers = [
                p for p in product(range(degree + 1), repeat=len(formals)) if sum(p) <= degree
            ]
            terms = (
                sp.Symbol(f"{name}:{n}") * sp.Mul(*map(sp.Pow, formals, exponents))
                for n, exponents in enumerate(powers)
            )
            found[name] = sp.Lambda(formals, sp.Add(*terms))
    return found


def _laws(problem: Problem, formula: Formula, strictly: bool) -> Iterator[Formula]:
    """Each stated law at the places where the statement reads its function."""
    applied = parts(sp.Tuple(*expressions(formula)), Undefined)
    for law, part in product(problem.declared, applied):
        if law.stated and part.spelling == law.function and "#" not in str(part.free_symbols):
            at = substituted(law.conclusion, dict(zip(law.variables, part.args, strict=True)))
            assert isinstance(at, Rel)
            yield Rel(at.expr, at.op.replace(">=", ">")) if strictly else at
