"""A product of powers, rewritten in the named quantities that make it shortest."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import trunc

from symbolic.syntax import Call, Name, Node, Num, Op, walk
from symbolic.writing import fraction, power

HALF = Fraction(1, 2)


@dataclass(frozen=True, eq=False)
class Base:
    """A factor: a prime, an atom, an irreducible polynomial, or a named quantity."""

    tree: Node
    size: float
    positive: bool
    rank: int  # its place in a printed product


@dataclass(frozen=True)
class Product:
    sign: int
    powers: frozenset[tuple[Base, Fraction]] = frozenset()

    def times(self, other: "Product", exponent: int | Fraction = 1) -> "Product":
        powers = dict(self.powers)
        for base, count in other.powers:
            powers[base] = powers.get(base, 0) + count * exponent
        sign = self.sign * (other.sign if exponent % 2 else 1)
        return Product(sign, frozenset(entry for entry in powers.items() if entry[1]))

    @property
    def positive(self) -> bool:
        return all(base.positive for base, _ in self.powers)

    @property
    def size(self) -> float:
        sizes, numbers, roots = 0.0, set(), False
        for base, count in self.powers:
            fractional = count.denominator > 1
            roots |= fractional
            if isinstance(base.tree, Num):
                numbers.add((count > 0, fractional))
            else:
                sizes += base.size + 0.6 * (abs(count) not in (1, HALF)) + 0.05 * (count < 0)
        return sizes + 0.5 * len(numbers) + 0.4 * roots

    def tree(self, *last: Node) -> Node:
        """Square roots go under one sign."""
        whole, rooted = Fraction(self.sign), Fraction(1)
        sides: tuple[list[Node], list[Node]] = ([], [])
        roots: tuple[list[Node], list[Node]] = ([], [])
        for base, count in sorted(self.powers, key=lambda p: (p[0].rank, str(p[0].tree))):
            if isinstance(base.tree, Num) and count.denominator <= 2:
                whole *= base.tree.value ** trunc(count)
                rooted *= base.tree.value ** int(2 * (count - trunc(count)))
            elif abs(count) == HALF:
                roots[count < 0].append(base.tree)
            else:
                sides[count < 0].append(power(base.tree, abs(count)))
        if roots[0] or (rooted.numerator > 1):
            sides[0].append(Call("sqrt", (fraction(rooted, *roots),)))
        elif roots[1] or rooted != 1:
            sides[1].append(Call("sqrt", (fraction(1 / rooted, roots[1]),)))
        return fraction(whole, _flat([*sides[0], *last]), _flat(sides[1]))


def _flat(factors: Iterable[Node]) -> list[Node]:
    return [p for f in factors for p in (f.args if isinstance(f, Op) and f.op == "*" else [f])]


def single(base: Base) -> Product:
    return Product(1, frozenset({(base, Fraction(1))}))


def size(tree: Node) -> float:
    """Roughly, how much there is to read."""
    weights = {Name: 1.0, Num: 0.5, Call: 0.4, Op: 0.0}
    return sum(weights[type(node)] for node in walk(tree))


class Rewriter:
    """Holds products equal to 1, such as ω(b + h)/b, and multiplies by them while that shortens."""

    def __init__(self) -> None:
        self.units: list[tuple[Base, Product]] = []
        self._best: dict[Product, tuple[float, Product]] = {}

    def name(self, base: Base, value: Product) -> None:
        self.units.append((base, value))

    def best(self, product: Product) -> tuple[float, Product]:
        if product not in self._best:
            found, current = (product.size, product), product
            # One step uphill is allowed, since q_d may pay off only together with ω.
            first = sorted(self._moves(product), key=lambda p: p.size)[:3]
            for current in first:
                while (
                    better := min(self._moves(current), key=lambda p: p.size, default=current)
                ).size < current.size - 1e-9:
                    current = better
                if current.size < found[0] - 1e-9:
                    found = current.size, current
            self._best[product] = found
        return self._best[product]

    def _moves(self, product: Product) -> Iterator[Product]:
        powers = dict(product.powers)
        for base, value in self.units:
            shared = [powers[b] / n for b, n in value.powers if b in powers and b.size]
            for count in sorted({trunc(n) or (1 if n > 0 else -1) for n in shared}):
                # Nothing that may be zero goes below the line unless it is there already.
                ratios = (powers.get(b, 0) / (n * count) for b, n in value.powers if not b.positive)
                if all(ratio >= 1 for ratio in ratios):
                    yield product.times(single(base), count).times(value, -count)

    def scale(self, terms: list[Product], outside: Product | None) -> Product:
        """The positive factor to take out of a sum and into `outside`, or to drop without one."""

        def cost(scale: Product) -> float:
            inner = sum(max(0.5, self.best(term.times(scale, -1))[0]) for term in terms)
            return inner + (self.best(outside.times(scale))[0] if outside else 0)

        def part(product: Product) -> Product:
            return Product(1, frozenset(entry for entry in product.powers if entry[0].positive))

        starts = [
            Product(1),
            *map(part, terms),
            *([Product(1).times(part(outside), -1)] if outside else []),
        ]
        current = min(starts, key=cost)
        bases = sorted(
            {b for term in terms for b, _ in term.powers if b.positive}, key=lambda b: str(b.tree)
        )
        steps = [*map(single, bases), *(part(v) for _, v in self.units if v.positive)]
        for _ in range(4 if len(terms) <= 6 else 0):
            better = min(
                (current.times(s, n) for s in steps for n in (1, -1)), key=cost, default=current
            )
            if cost(better) >= cost(current) - 1e-9:
                break
            current = better
        return current
