"""A quick share of the long run: the first trials of every family."""

from collections import Counter

from tests.soundness import families
from tests.soundness.referee import Referee


def test_no_answer_is_wrong():
    counts = Counter()
    for seed in range(2 * len(families.FAMILIES)):
        trial = families.trial(seed)
        print(seed, trial)
        counts += Referee(trial, timeout=0.3).judge()
    assert counts["points at which a proof or a repair stood"]
    assert counts["counterexamples confirmed"]
