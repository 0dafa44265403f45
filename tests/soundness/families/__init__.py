"""Seeded trials. A seed picks a family, and all that the family draws."""

import random

from tests.soundness.families import (
    analysis,
    decisions,
    formulas,
    models,
    near_misses,
    sharp,
    stages,
)

FAMILIES = [
    formulas.compared,
    formulas.shaped,
    formulas.sloped,
    formulas.connected,
    formulas.rewritten,
    formulas.kinked,
    formulas.composed,
    formulas.with_constants,
    near_misses.constructed,
    models.nested,
    models.greek,
    models.implicit,
    models.general,
    stages.closed_forms,
    stages.sums,
    stages.normal_bounds,
    sharp.sharp,
    sharp.powers,
    analysis.special,
    analysis.tails,
    analysis.limits,
    analysis.integrals,
    analysis.equations,
    analysis.thresholds,
    analysis.whole,
    analysis.peaks,
    decisions.one_player,
    decisions.joint,
    decisions.duopoly,
    decisions.chain,
    decisions.crowd,
    decisions.ties,
    decisions.newsvendor,
    decisions.moments,
    decisions.any_law,
    decisions.envelope,
    decisions.in_a_scenario,
]
BY_NAME = {family.__name__: family for family in FAMILIES}


def trial(seed, families=FAMILIES):
    return families[seed % len(families)](random.Random(seed))
