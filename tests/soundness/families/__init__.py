"""Seeded trials. A seed picks a family, and all that the family draws."""

import random

from tests.soundness.families import formulas, models, near_misses, stages

FAMILIES = [
    formulas.compared,
    formulas.shaped,
    formulas.sloped,
    formulas.connected,
    formulas.rewritten,
    formulas.kinked,
    formulas.with_constants,
    near_misses.constructed,
    models.nested,
    models.greek,
    models.implicit,
    models.general,
    stages.closed_forms,
    stages.sums,
]
BY_NAME = {family.__name__: family for family in FAMILIES}


def trial(seed, families=FAMILIES):
    return families[seed % len(families)](random.Random(seed))
