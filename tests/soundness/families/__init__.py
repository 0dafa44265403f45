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
]
FAMILIES += [analysis.special, analysis.tails, analysis.equations, sharp.sharp, sharp.powers]
COMING = [analysis.limits, analysis.integrals, analysis.thresholds, analysis.whole, analysis.peaks]
COMING += [decisions.one_player, decisions.joint, decisions.duopoly, decisions.chain]
COMING += [
    decisions.crowd,
    decisions.newsvendor,
    decisions.moments,
    decisions.any_law,
    decisions.ties,
]
BY_NAME = {family.__name__: family for family in FAMILIES + COMING}


def trial(seed, families=FAMILIES):
    return families[seed % len(families)](random.Random(seed))
