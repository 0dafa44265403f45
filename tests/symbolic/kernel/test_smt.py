"""The rule that trusts z3: what it is told of a goal, and how it is bounded."""

import signal
import threading

import pytest
import z3

import echelon_statics as es
from symbolic.deadline import OutOfTime, within
from symbolic.kernel import smt
from symbolic.kernel.certificate import heading


def by_z3(claim, *assume, method="cells", **point):
    """A certificate whose only step, in each goal, is z3."""
    model = es.Model(assume=assume, real=("x", "y"))
    witness = {"stages": {}, "point": {"x": "1", "y": "1"} | point, "functions": {}}
    for count in range(1, 4):
        proof = [{"rule": "z3", "method": method, "then": []}] * count
        cases = [{"case": "all", "proof": proof}]
        try:
            return es.verify(heading(claim, model, "proved") | {"witness": witness, "cases": cases})
        except es.InvalidCertificate as refusal:
            if "other than those" not in str(refusal):
                raise
    raise AssertionError("the claim leaves more goals")


@pytest.mark.parametrize("method", smt.METHODS)
def test_alternatives_and_kinks_are_taken_whole(method):
    assert by_z3("max(x, y) >= 1 or x*y < 1 or x < 0", method=method).uses_z3
    assert by_z3("abs(x) >= 1", "x >= 1 or x <= -1", method=method).uses_z3


@pytest.mark.parametrize(
    ("claim", "assume"),
    [
        ("max(x, y) > x or x < y", []),
        ("where(x, 1, -1)*x > 0", []),
        ("d(abs(x), x) > 0", ["x >= 0"]),
        # What is undefined in one alternative does not rule out the points of another.
        ("x >= 0", ["x < 0 or sqrt(x) >= 1"]),
        ("x != 0", ["x == 0 or max(1/x^2, y) >= 1"]),
        ("x >= 0", ["where(x, sqrt(x), 1) >= 1"]),
    ],
)
def test_a_false_neighbour_is_not_confirmed(claim, assume):
    with pytest.raises(es.InvalidCertificate, match="z3 does not confirm"):
        by_z3(claim, *assume)


def test_running_out_of_steps_is_not_invalid(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda self: z3.unknown)
    with pytest.raises(ValueError, match="not checked") as refusal:
        by_z3("x^4 + y^4 + 1 > x*y")
    assert not isinstance(refusal.value, es.InvalidCertificate)


def test_z3_gets_no_clock_and_no_signal(monkeypatch):
    settings, plain = {}, z3.Solver.set

    def recorded(self, *pairs):
        settings.update(zip(pairs[::2], pairs[1::2], strict=True))
        plain(self, *pairs)

    monkeypatch.setattr(z3.Solver, "set", recorded)
    handler = signal.getsignal(signal.SIGINT)
    assert by_z3("x^4 + y^4 + 2 > x*y").uses_z3
    assert settings.keys() == {"ctrl_c", "rlimit"}
    assert (settings["ctrl_c"], signal.getsignal(signal.SIGINT)) == (False, handler)


def test_z3_stops_with_the_time_limit():
    stopped = threading.Event()
    with pytest.raises(OutOfTime):
        within(0.05, lambda: smt._watched(lambda: stopped.wait(60), stopped.set, None))
    assert stopped.wait(30)


def test_equations_are_worked_into_the_other_facts():
    """With w = −c·p, the sum of w·(r − 1) vanishes, which leaves t times a negative sum."""
    stages = range(4)
    total = " + ".join
    assume = [f"c*p{n} + w{n} == 0" for n in stages]
    assume.append(f"{total(f'p{n}*(r{n} - 1)' for n in stages)} == 0")
    spread = total(f"w{n}*(1 - r{n})^2" for n in stages)
    assume += [f"{spread} < 0", f"t*({spread}) == {total(f'w{n}*(1 - r{n})' for n in stages)}"]
    real = ["t", *(f"{letter}{n}" for letter in "pwr" for n in stages)]
    point = dict.fromkeys(real, "0") | {"c": "1", "p0": "1", "w0": "-1", "p1": "1", "w1": "-1"}
    witness = {"stages": {}, "point": point | {"r1": "2"}, "functions": {}}
    cases = [{"case": "all", "proof": [{"rule": "z3", "method": "reduced", "then": []}]}]
    stored = heading("t == 0", es.Model(assume=assume, real=real), "proved")
    stored |= {"witness": witness, "cases": cases}
    assert es.verify(stored).uses_z3
    with pytest.raises(es.InvalidCertificate):
        es.verify(stored | {"claim": "t > 0"})
