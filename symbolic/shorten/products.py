"""A product of powers, rewritten in the named quantities that make it shortest."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import trunc

from symbolic.language.builders import fraction, is_negative, negative, power, total
from symbolic.language.tree import Call, Name, Node, Num, Op, walk

# Exponents are whole multiples of 1/UNIT: the search adds millions of them, and Fraction is slow.
UNIT = 2**4 * 3**2 * 5**3 * 7 * 11 * 13
HALF = UNIT // 2


@dataclass(frozen=True, eq=False)
class Base:
    """A factor: a prime, an atom, an irreducible polynomial, or a named quantity."""

    tree: Node
    size: float
    positive: bool
    rank: int  # its place in a printed product
    raised: float = 0.6  # what an exponent adds to its size

    def cost(self, count: int) -> float:
        if not count:
            return 0.0
        marks = 0.0 if abs(count) == UNIT else 0.15 if abs(count) == HALF else self.raised
        return self.size + marks + (0.05 if count < 0 else 0.0)


Powers = dict[Base, int]


@dataclass(frozen=True)
class Product:
    sign: int
    powers: frozenset[tuple[Base, int]] = frozenset()

    def times(self, other: "Product", exponent: int | Fraction = 1) -> "Product":
        powers = dict(self.powers)
        for base, count in other.powers:
            added, rest = divmod(count * exponent.numerator, exponent.denominator)
            if rest:
                raise OverflowError
            powers[base] = powers.get(base, 0) + added
        return _product(self.sign * (other.sign if exponent % 2 else 1), powers)

    @property
    def positive(self) -> bool:
        return all(base.positive for base, _ in self.powers)

    def tree(self, *last: Node) -> Node:
        """Roots of one order go under one sign."""
        whole, rooted = Fraction(self.sign), Fraction(1)
        sides: tuple[list[Node], list[Node]] = ([], [])
        roots: tuple[list[Node], list[Node]] = ([], [])
        exponents: list[Node] = []
        ordered = sorted(self.powers, key=lambda p: (p[0].rank, str(p[0].tree)))
        together, higher = _higher_root(ordered)
        for base, count in (entry for entry in ordered if entry not in together):
            exponent = Fraction(count, UNIT)
            if isinstance(base.tree, Call) and base.tree.fn == "exp":
                exponents.append(_scaled(base.tree.args[0], exponent))
            elif isinstance(base.tree, Num) and exponent.denominator <= 2:
                whole *= base.tree.value ** trunc(exponent)
                rooted *= base.tree.value ** int(2 * (exponent - trunc(exponent)))
            elif abs(count) == HALF:
                roots[0 if count > 0 else 1].append(base.tree)
            else:
                sides[0 if count > 0 else 1].append(power(base.tree, abs(exponent)))
        if roots[0] or rooted.numerator > 1:
            sides[0].append(Call("sqrt", (fraction(rooted, *roots),)))
        elif roots[1] or rooted != 1:
            sides[1].append(Call("sqrt", (fraction(1 / rooted, roots[1]),)))
        sides[0].extend(higher)
        if exponents:
            sides[0].append(Call("exp", (total(exponents),)))
        above, below = flat("*", [*sides[0], *last]), flat("*", sides[1])
        for factors in (above, below):
            # Before a bracket, f(x) would seem to be applied to it.
            factors.sort(key=lambda factor: isinstance(factor, Call) and factor.fn != "sqrt")
        signed = [base.tree for base, _ in self.powers if base.positive]
        for factors in (above, below):
            # A minus sign goes into a difference, unless that is known to be positive.
            for n, factor in enumerate(factors):
                if (
                    whole < 0
                    and factor not in signed
                    and any(map(is_negative, flat("+", [factor])))
                ):
                    whole, factors[n] = -whole, negated(factor)
        return fraction(whole, above, below)


def _higher_root(powers: list[tuple[Base, int]]) -> tuple[list[tuple[Base, int]], list[Node]]:
    """Several cube roots, or any others of one order above two, and their product as one root."""
    orders = {entry: Fraction(entry[1], UNIT).denominator for entry in powers}
    found = [(b, n) for (b, n), order in orders.items() if order > 2]
    plain = all(b.positive and not isinstance(b.tree, Call) for b, _ in found)
    if len(found) < 2 or len({orders[entry] for entry in found}) > 1 or not plain:
        return [], []
    order = orders[found[0]]
    inside = Product(1, frozenset((base, count * order) for base, count in found))
    return found, [Op("**", (inside.tree(), Num(Fraction(1, order))))]


def _scaled(tree: Node, scale: Fraction) -> Node:
    if is_negative(tree):
        return _scaled(negative(tree), -scale)
    above, *below = tree.args if isinstance(tree, Op) and tree.op == "/" else (tree,)
    return fraction(scale, [] if above == Num(Fraction(1)) else flat("*", [above]), below)


def _product(sign: int, powers: Powers) -> Product:
    return Product(sign, frozenset(entry for entry in powers.items() if entry[1]))


def flat(op: str, nodes: Iterable[Node]) -> list[Node]:
    """The operands of a sum or a product of these."""
    return [p for n in nodes for p in (n.args if isinstance(n, Op) and n.op == op else [n])]


def negated(tree: Node) -> Node:
    return total([negative(term) for term in flat("+", [tree])])


def single(base: Base) -> Product:
    return Product(1, frozenset({(base, UNIT)}))


def size(tree: Node) -> float:
    """Roughly, how much there is to read."""
    weights = {Name: 1.0, Num: 0.5, Op: 0.0}
    return sum(0.4 if isinstance(node, Call) else weights[type(node)] for node in walk(tree))


class Rewriter:
    """Multiplies by things equal to 1, such as ω(b + h)/b, while that shortens a product."""

    def __init__(self, names: Collection[tuple[Base, Product]]) -> None:
        self.names = names
        self._ones = [(v.sign, [*single(b).times(v, -1).powers], b) for b, v in names]
        self._best: dict[Product, tuple[float, Product]] = {}

    def best(self, product: Product) -> tuple[float, Product]:
        if product not in self._best:
            start = dict(product.powers)
            found = _cost(start), product
            # The first step may go uphill, since q_d may pay off only together with ω.
            for move in self._moves(start)[:2]:
                sign, powers = product.sign, dict(start)
                while True:
                    _, place, count = move
                    turn, one, _ = self._ones[place]
                    sign *= turn if count % 2 else 1
                    powers |= {base: powers.get(base, 0) + n * count for base, n in one}
                    move = min(self._moves(powers), default=(0.0, 0, 0))
                    if move[0] >= 0:
                        break
                if _cost(powers) < found[0]:
                    found = _cost(powers), _product(sign, powers)
            self._best[product] = found
        return self._best[product]

    def _moves(self, powers: Powers) -> list[tuple[float, int, int]]:
        """The change of size, which name, and what power of it; the best first."""
        moves = []
        for place, (_, one, name) in enumerate(self._ones):
            ratios = (-powers[b] / n for b, n in one if powers.get(b) and b.rank and b is not name)
            for count in {trunc(ratio) or (1 if ratio > 0 else -1) for ratio in ratios}:
                change = 0.0
                for base, n in one:
                    before = powers.get(base, 0)
                    after = before + n * count
                    # What may be zero is only ever replaced, never put on both sides of the line.
                    if not (base.positive or base is name or 0 <= after / (before or -after) < 1):
                        break
                    change += base.cost(after) - base.cost(before)
                else:
                    moves.append((round(change, 6), place, count))
        return sorted(moves)

    def scale(self, terms: list[Product], outside: Product | None) -> Product:
        """The positive factor to take out of a sum and into `outside`, or to drop without one."""

        def cost(scale: Product) -> float:
            inner = sum(max(0.5, self.best(term.times(scale, -1))[0]) for term in terms)
            return round(inner + (self.best(outside.times(scale))[0] if outside else 0), 6)

        def part(product: Product) -> Product:
            return Product(1, frozenset(entry for entry in product.powers if entry[0].positive))

        starts = [Product(1), *map(part, terms)]
        starts += [Product(1).times(part(outside), -1)] if outside else []
        current = min(starts, key=cost)
        values = dict(self.names)
        for _ in range(6 if len(terms) <= 6 else 0):
            # Try to cancel each factor that now shows in a term.
            shown = {p for term in terms for p in self.best(term.times(current, -1))[1].powers}
            steps = [
                current.times(part(values.get(base, single(base))), Fraction(count, UNIT))
                for base, count in sorted(shown, key=lambda p: (str(p[0].tree), p[1]))
                if base.positive
            ]
            if cost(better := min(steps, key=cost, default=current)) >= cost(current):
                break
            current = better
        return current


def _cost(powers: Powers) -> float:
    return round(sum(base.cost(count) for base, count in powers.items()), 6)
