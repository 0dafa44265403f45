"""Unknowns that conditions define, and how they move: the implicit function theorem."""

from collections.abc import Sequence
from functools import cached_property

import sympy as sp
from sympy.utilities.iterables import strongly_connected_components

from symbolic.algebra.sizes import replaced, size
from symbolic.algebra.statements import Formula, Rel, both, guarded, smooth
from symbolic.functions import Expr, Kink, parts
from symbolic.language.errors import ClaimError

MAX_MINORS = 3_000  # of the Jacobian of the unknowns that can only be solved for together
MAX_TERMS = 60_000  # in its determinant, written out
WHOLE = 6  # up to this size, formulas are over the whole determinant, as certificates have them

Condition = tuple[Expr, tuple[Rel, ...]]  # an expression that is zero, and where it is defined


class Unknowns:
    """Where the conditions g(u, x) = 0 are smooth and ∂g/∂u is not singular, each solution lies on
    one smooth branch u(x), along which ∂g/∂u · du/dx = −∂g/∂x.
    """

    def __init__(
        self, symbols: Sequence[Expr], conditions: Sequence[Condition], clipped: bool = False
    ) -> None:
        """Conditions that are `clipped` at a bound may have kinks in the parameters alone."""
        self.clipped = clipped
        self.symbols, self.conditions = list(symbols), list(conditions)
        self._slopes: dict[Expr, dict[Expr, Expr]] = {}

    @cached_property
    def equations(self) -> tuple[Formula, ...]:
        if any(map(self._has_kink, (expr for expr, _ in self.conditions))):
            raise ClaimError("conditions must be smooth: they cannot use min, max or abs")
        if self.determinant == 0:
            raise ClaimError("the conditions do not determine the unknowns: their Jacobian is 0")
        return tuple(part for e, defined in self.conditions for part in (*defined, Rel(e, "==")))

    @cached_property
    def regular(self) -> Formula:
        """The Jacobian exists and is not singular."""
        if len(self.symbols) <= WHOLE:
            return guarded(Rel(self.determinant, "!="))
        return both(*(guarded(Rel(self._minor(*block), "!=")) for block in self._blocks))

    def _has_kink(self, expr: Expr) -> bool:
        return any(kink.has(*self.symbols) or not self.clipped for kink in parts(expr, Kink))

    def smooth(self, moving: Sequence[Expr]) -> list[Rel]:
        """Where the conditions have derivatives in the moving symbols."""
        return [rel for expr, _ in self.conditions for rel in smooth(expr, moving)]

    @cached_property
    def jacobian(self) -> Expr:
        uses = ((expr, expr.free_symbols) for expr, _ in self.conditions)
        rows = [[expr.diff(u) if u in used else 0 for u in self.symbols] for expr, used in uses]
        return sp.Matrix(rows)

    @cached_property
    def determinant(self) -> Expr:
        """That of the Jacobian, up to its sign."""
        return sp.Mul(*(self._minor(*block) for block in self._blocks))

    @cached_property
    def solved(self) -> dict[Expr, Expr]:
        """If the conditions are linear in the unknowns, their one solution wherever the Jacobian
        is not singular. Otherwise nothing.
        """
        if not self.symbols or self.jacobian.has(*self.symbols) or self.determinant == 0:
            return {}
        origin = dict.fromkeys(self.symbols, sp.S.Zero)
        offsets = [replaced(expr, origin) for expr, _ in self.conditions]
        return {} if sp.Tuple(*offsets).has(sp.nan, sp.zoo) else self._cramer(offsets)

    def moving(self, x: Expr) -> list[Expr]:
        """The symbols that change when x does."""
        tied = x not in self.symbols and any(expr.has(x) for expr, _ in self.conditions)
        return [x, *self.symbols] if tied else [x]

    def derivative(self, f: Expr, x: Expr) -> Expr:
        """The total derivative."""
        total = f.diff(x)
        for unknown in self.moving(x)[1:]:
            if f.has(unknown):
                total += f.diff(unknown) * self._slope(unknown, x)
        return total

    def _slope(self, unknown: Expr, x: Expr) -> Expr:
        if x not in self._slopes:
            self._slopes[x] = self._cramer([expr.diff(x) for expr, _ in self.conditions])
        return self._slopes[x][unknown]

    def _cramer(self, offsets: list[Expr]) -> dict[Expr, Expr]:
        """The v with Jacobian · v + offsets = 0: each block after those that it depends on."""
        known: dict[int, Expr] = {}
        for rows, columns in self._blocks:
            pushes = [
                -offsets[row] - sum(self.jacobian[row, n] * v for n, v in known.items())
                for row in rows
            ]
            for place, column in enumerate(columns):
                matrix = self.jacobian.extract(rows, columns)
                matrix[:, place] = sp.Matrix(pushes)
                known[column] = _determinant(matrix) / self._minor(rows, columns)
        return {self.symbols[n]: value for n, value in known.items()}

    def _minor(self, rows: list[int], columns: list[int]) -> Expr:
        return _determinant(self.jacobian.extract(rows, columns))

    @cached_property
    def _blocks(self) -> list[tuple[list[int], list[int]]]:
        """Rows and columns that put the Jacobian in block triangular form."""
        every = list(range(len(self.symbols)))
        if len(every) <= WHOLE:
            return [(every, every)]
        uses = [[n for n in every if self.jacobian[row, n] != 0] for row in every]
        row_of = _matching(uses)
        edges = [(n, other) for n in every for other in uses[row_of[n]]]
        blocks = strongly_connected_components((every, edges))
        return [([row_of[n] for n in block], list(block)) for block in blocks]


def _determinant(matrix: Expr) -> Expr:
    """Laplace's expansion, along the sparsest row or column of each minor."""
    if (count := matrix.rows) <= WHOLE:
        return matrix.det(method="laplace")
    entries, minors = matrix.todok(), dict[tuple[tuple[int, ...], tuple[int, ...]], Expr]()

    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Expr:
        if not rows:
            return sp.S.One
        if (rows, columns) not in minors:
            lines = [[(r, c) for c in columns if (r, c) in entries] for r in rows]
            lines += [[(r, c) for r in rows if (r, c) in entries] for c in columns]
            terms = []
            for r, c in min(lines, key=len):
                i, j = rows.index(r), columns.index(c)
                rest = minor(rows[:i] + rows[i + 1 :], columns[:j] + columns[j + 1 :])
                terms.append((-1) ** (i + j) * entries[r, c] * rest)
            minors[rows, columns] = sp.Add(*terms)
            if len(minors) > MAX_MINORS or size(minors[rows, columns]) > MAX_TERMS:
                raise ClaimError(
                    f"{count} unknowns depend on each other too densely: "
                    "solve some of them by hand, and give those as definitions"
                )
        return minors[rows, columns]

    return minor(tuple(range(count)), tuple(range(count)))


def _matching(uses: list[list[int]]) -> dict[int, int]:
    """For each unknown, a condition of its own that uses it. Found by augmenting paths."""
    row_of: dict[int, int] = {}

    def place(row: int, tried: set[int]) -> bool:
        for column in uses[row]:
            if column not in tried:
                tried.add(column)
                if column not in row_of or place(row_of[column], tried):
                    row_of[column] = row
                    return True
        return False

    if not all(place(row, set()) for row in range(len(uses))):
        raise ClaimError("the conditions do not determine the unknowns: their Jacobian is 0")
    return row_of
