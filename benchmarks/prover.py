"""The signs of the paper's derivatives beside SymPy's, and the textbook claims of the tests."""

import statistics
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from time import process_time

import sympy as sp

from benchmarks.timing import Row, cpu_time, duration
from echelon_statics import derive, prove, read_model
from symbolic.deadline import OutOfTime, within
from symbolic.serial.forms import parameters
from symbolic.solve import equilibria
from tests.symbolic.search.textbook import claims

FORMS = ("r_minus", "r_plus", "r_closed", "cost_lower", "cost_upper")
PATIENCE = 10  # seconds for one derivative

# A supplier sets a wholesale price, a retailer orders, and the supplier may then sell directly
# (Arya, Mittendorf and Sappington 2007). Its equilibrium has three regimes.
GAME = """
[parameters]
a = "positive"
c = "(0, a)"

[definitions]
price = "a - resold - direct"

[decisions]
w = { max = "w*resold + (price - c)*direct", move = 1 }
resold = { max = "(price - w)*resold", move = 2 }
direct = { max = "w*resold + (price - c)*direct", move = 3 }
"""


def rows() -> Iterator[Row]:
    yield from _signs()
    yield _textbook()
    yield _game()


def derivatives() -> Iterator[tuple[str, str, dict[str, object]]]:
    """One stage, since SymPy cannot be asked about every N."""
    for model, demand in product(("R", "RQ"), ("poisson", "compound")):
        forms = (*FORMS, "q_d") if model == "RQ" else FORMS
        for form, x in product(forms, (*parameters(model, demand), "h", "L")):
            yield form, x, {"model": model, "demand": demand, "stages": 1}


def _by_sympy(expr: sp.Expr, x: str) -> bool:
    positive = {symbol: sp.Symbol(symbol.name, positive=True) for symbol in expr.free_symbols}
    moved = next((new for new in positive.values() if new.name.split("[")[0] == x), sp.Dummy())
    slope = sp.simplify(expr.xreplace(positive).diff(moved))
    return any((slope.is_positive, slope.is_nonnegative, slope.is_negative, slope.is_nonpositive))


def _signs() -> Iterator[Row]:
    signs, signed, ours, theirs = Counter[str](), 0, 0.0, 0.0
    for form, x, about in derivatives():
        start = process_time()
        signs[derive(form, x, timeout=PATIENCE, **about).sign] += 1
        ours += process_time() - start
        expr = derive(form, **about).expr
        start = process_time()
        with suppress(OutOfTime):
            signed += within(PATIENCE, partial(_by_sympy, expr, x))
        theirs += process_time() - start
    total, mixed = signs.total(), signs["mixed"]
    decided = total - signs["undecided"]
    name = f"Signs of {total} first derivatives"
    measured = f"{decided - mixed} signed and {mixed} shown to take both signs, in {duration(ours)}"
    yield Row(f"{name}, by `derive`", measured, "all")
    measured = f"{signed} signed, in {duration(theirs)}: {theirs / ours:.1f} times as long"
    yield Row("The same by SymPy's `simplify` and `is_positive`", measured, "")


def _textbook() -> Row:
    times, decided = [], 0
    wanted = [entry for entry in claims() if entry.verdict != "undecided"]
    for entry in wanted:
        start = process_time()
        decided += prove(entry.claim, **entry.options).verdict == entry.verdict
        times.append(process_time() - start)
    spread = f"median {duration(statistics.median(times))}, longest {duration(max(times))}"
    return Row(f"{len(wanted)} textbook claims", f"{decided} decided; {spread}", "a few seconds")


def _game() -> Row:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "game.toml").write_text(GAME)
        model = read_model(path)
    found = []
    seconds = cpu_time(lambda: found.extend(equilibria(model, 120).scenarios))
    measured = found[0].unsolved or f"{len(found[0].regimes)} regimes, in {duration(seconds)}"
    return Row("A game of three moves, solved and checked", measured, "a few seconds")
