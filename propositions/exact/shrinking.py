"""From a failing system to a small, round one that fails too."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from propositions.exact.points import Move, Point, Sizes, keys, letter
from propositions.exact.sampling import ROUND, Case, rounded

MAX_TRIALS = 1500
_LAWS = [
    Sizes(Fraction(weight, sum(weights)) for weight in weights)
    for weights in ((1, 1), (1, 0, 1), (0, 1, 1), (3, 1), (1, 3), (9, 1), (1, 9), (1, 2, 1))
]


def shrink(case: Case, fails: Callable[[Case], bool]) -> Iterator[Case]:
    """Ever simpler failing cases: fewer stages first, then numbers that are quicker to write."""
    trials, improved = 0, True
    while improved:
        improved = False
        steps = [_fewer_stages, _rescaled, _other_sizes, _other_moves, _other_offsets]
        for step in (*steps, *map(_other_values, case.point.values), _other_pairs):
            weight = _weight(case)
            for simpler in step(case):
                if simpler.point.valid and _weight(simpler) < weight:
                    if (trials := trials + 1) > MAX_TRIALS:
                        return
                    if fails(simpler):
                        case, improved = simpler, True
                        yield case
                        break


def _length(x: Fraction) -> float:
    """Roughly the effort of reading a number: least for 1, and less for 100 than for 97."""
    if x.denominator == 1:
        digits = str(abs(x.numerator))
        zeros = len(digits) - len(digits.rstrip("0"))
        oddness = 1.15 if x == 0 else 1 if x < 0 else 0
        return 2 * (len(digits) - zeros) + zeros + int(digits[0]) / 10 + oddness
    return _length(Fraction(x.numerator)) + _length(Fraction(x.denominator)) - 1


def _weight(case: Case) -> tuple[float, ...]:
    point, moves = case.point, [move for pair in case.moves.values() for move in pair]
    numbers = (*point.values.values(), *point.sizes, *(move.amount for move in moves))
    lifts = sum(move.how == "lift" for move in moves)
    return point.N, lifts, round(sum(map(_length, numbers)), 6), abs(case.offset or 0)


def _simpler(x: Fraction) -> list[Fraction]:
    """Round numbers, and numbers near x, the simplest first."""
    near = {rounded(x * factor, 1) for factor in (0.01, 0.1, 0.3, 0.5, 0.8, 1, 1.3, 2, 10)}
    near |= {rounded(x, 2), rounded(x, 3), Fraction(round(x)), x.limit_denominator(10)}
    return sorted({*ROUND, *near, Fraction(-1)}, key=lambda y: (_length(y), y))


def _fewer_stages(case: Case) -> Iterator[Case]:
    """Drop a stage, or merge it into the next."""
    point, N = case.point, case.point.N
    for n, merged in (
        (n, merged) for n in range(N if N > 1 else 0) for merged in ("", "L", "hL", "b")
    ):
        values = dict(point.values)
        for name in ("h", "L", "q") if "q[1]" in point.values else ("h", "L"):
            row = point.row(name)
            dropped = row.pop(n)
            if name in merged:
                row[min(n, N - 2)] += dropped
            values |= zip(keys(name, 1, N - 1), row, strict=True)
            del values[f"{name}[{N}]"]
        # The stages below see the holding cost above them as part of the backorder cost.
        if merged == "b":
            values["b"] += point.values[f"h[{n + 1}]"]
        stages = {key: min(x - (x > n + 1), N - 1) for key, x in case.stages.items()}
        yield replace(case, point=Point(N - 1, values, point.sizes), stages=stages)


def _rescaled(case: Case) -> Iterator[Case]:
    """Other units of money and of time leave the optimum where it is."""
    values = case.point.values
    units = [(x, {"h": -1, "b": -1, "k": -1}) for key, x in values.items() if letter(key) in "hb"]
    units += [(x, {"L": -1, "lam": 1, "k": -1}) for x in case.point.row("L")]
    for unit, powers in units:
        for digits in (1, 2, 3) if unit > 0 else ():
            scaled = {
                key: rounded(x * unit ** powers[letter(key)], digits)
                for key, x in values.items()
                if letter(key) in powers
            }
            yield replace(case, point=case.point.changed(scaled))


def _other_values(key: str) -> Callable[[Case], Iterator[Case]]:
    def step(case: Case) -> Iterator[Case]:
        point = case.point
        for x in _simpler(point.values[key]) if key in point.values else ():
            yield replace(case, point=point.changed({key: x}))
            if key[:2] == "q[":
                batches = {k: q for k, q in point.values.items() if k[:2] == "q["}
                old = batches[key]
                capped = {k: x if q == old else q for k, q in batches.items()}
                for changed in (capped, {k: q * x / old for k, q in batches.items()}):
                    yield replace(case, point=point.changed(changed))

    return step


def _other_pairs(case: Case) -> Iterator[Case]:
    """Two values at once, where neither can move alone."""
    values = case.point.values
    untidy = [key for key, x in values.items() if x not in ROUND]
    for first, second in combinations(values, 2):
        if case.point.N <= 2 and (first in untidy or second in untidy):
            for x in (Fraction(1), rounded(values[first], 1), rounded(values[first] / 10, 1)):
                for power in (1, -1) if values[first] and x else ():
                    y = rounded(values[second] * (x / values[first]) ** power, 1)
                    yield replace(case, point=case.point.changed({first: x, second: y}))


def _other_sizes(case: Case) -> Iterator[Case]:
    for sizes in _LAWS if case.point.sizes else ():
        yield replace(case, point=replace(case.point, sizes=sizes))


def _other_moves(case: Case) -> Iterator[Case]:
    for name, moves in case.moves.items():
        for n, (how, amount) in enumerate(moves):
            options = [Move(how, x) for x in _simpler(amount) if x > 0]
            if name in ("q", "mu", "sigma"):
                whole = how == "plus"
                options = [
                    m for m in options if (m.amount.denominator == 1 if whole else m.amount <= 1)
                ]
                if how == "lift":
                    options.insert(0, Move("plus", Fraction(1)))
            for move in options:
                changed = (*moves[:n], move, *moves[n + 1 :])
                yield replace(case, moves={**case.moves, name: changed})


def _other_offsets(case: Case) -> Iterator[Case]:
    if offset := case.offset:
        for nearer in (0, int(offset / 2), offset - 1, offset + 1):
            yield replace(case, offset=nearer)
