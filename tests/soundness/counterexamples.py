"""A counterexample as the oracle's points, each of which must satisfy the whole model."""

import random

from tests.soundness.oracle import arithmetic as ar
from tests.soundness.oracle import notation
from tests.soundness.oracle.arithmetic import ONE, ZERO
from tests.soundness.oracle.point import Point, joined, outcome
from tests.soundness.trial import Fault

ROOT_ERROR = 1e-20  # of the decimals that stand for the root of an equation


def points(domain, answer, stored):
    """The point and those that it is compared with; none if the oracle cannot complete them."""
    functions = notation.definitions(answer["functions"])
    if functions and (breach := domain.breaks_a_law(functions)):
        raise Fault(f"refuted by {answer['functions']}, but {breach}")
    if domain.trial.examples and not functions:
        return []
    stated = {name: text for name, text in stored["point"].items() if "#" not in name}
    values = read(stated | answer["counterexample"])
    first = completed(domain, values, functions, ROOT_ERROR if "root" in stored else 0)
    if first is None:
        return []
    found = [first]
    for moved in answer["compared_with"]:
        values = read(moved)
        if "q" in values and domain.kind == "R":
            values[first.symbols("q")[0]] = values.pop("q")
        found.append(first.given({name: values[name] for name in values.keys() - domain.unknowns}))
        if domain.holds(found[-1]) is False:
            raise Fault(f"the counterexample {found[-1]} is outside the model")
    return found


def read(texts):
    values = {name: Point({}).value(notation.tree(text)) for name, text in texts.items()}
    return {notation.PLAIN.get(name, name): value for name, value in values.items()}


def completed(domain, stated, functions, error):
    """The stated point, with its branch and any symbols left out; None if none is found."""
    rng = random.Random(0)
    values = {name: value for name, value in stated.items() if name not in domain.unknowns}
    if domain.kind != "free":
        stages = range(1, int(values["N"]) + 1)
        batch = values.pop("q", ONE)
        filled = {f"{letter}[{n}]": ONE for n in stages for letter in "hL"}
        filled |= {f"q[{n}]": batch for n in stages}
        values = {"i": ONE, "j": values["N"]} | filled | values
    missing = [name for name in domain.symbols if name not in values]
    surely_outside = not set(missing) & constrained(domain)
    for _ in range(30 if missing else 1):
        drawn = {name: domain.number(rng, name) for name in missing}
        for branch in domain.branches:
            point = domain.point(values | drawn, branch | functions)
            point.marks.error = error
            on_branch = [takes(point, name, stated[name]) for name in domain.unknowns & {*stated}]
            found = joined("and", [domain.holds(point), *on_branch])
            if found is True:
                return point
            surely_outside &= found is False
    if surely_outside:
        raise Fault(f"the counterexample {Point(stated)} is outside the model")
    return None


def takes(point, unknown, value):
    def close():
        return ar.mp.almosteq(ar.real(point.value(unknown)), ar.real(value), ROOT_ERROR, ROOT_ERROR)

    return outcome(close)


def constrained(domain):
    """The symbols that the model ties to anything but 0."""
    ties = [part for part in domain.statements if not isinstance(part[1], str) or part[2] != ZERO]
    solutions = [body for branch in domain.branches for _, body in branch.values()]
    named = notation.names(*ties, *solutions)
    if named & set(domain.definitions) or notation.calls(domain.definitions, *ties):
        return set(domain.symbols)
    return named
