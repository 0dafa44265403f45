"""Claims from inventory, queueing and pricing, whose verdicts are known apart from the prover."""

import json

import pytest

import echelon_statics as es
from echelon_statics import arguments
from symbolic import prove as proving
from tests.symbolic.search.textbook import claims


@pytest.mark.parametrize("entry", list(claims()), ids=lambda entry: entry.claim)
def test_the_verdict_is_the_known_one(entry):
    result = proving.prove(arguments.question(entry.claim, **entry.options), 60, repair=False)
    assert result.verdict == entry.verdict
    if result.certificate:
        assert es.verify(json.loads(json.dumps(result.certificate))).verdict == entry.verdict
    assert result.steps
