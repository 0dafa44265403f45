"""A quick share of the long run."""

from collections import Counter

from tests.soundness import families
from tests.soundness.families import formulas, near_misses
from tests.soundness.referee import Referee

CHOSEN = [formulas.compared, formulas.shaped, formulas.rewritten, near_misses.constructed]


def test_no_verdict_is_wrong():
    trials = (families.trial(seed, CHOSEN) for seed in range(40))
    counts = sum((Referee(trial, timeout=0.3).judge() for trial in trials), Counter())
    assert counts["points at which a proof or a repair stood"]
    assert counts["counterexamples confirmed"]
