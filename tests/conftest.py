import pytest
from hypothesis.internal.conjecture import providers

import echelon_statics as es

# Hypothesis mixes in constants from whichever of our modules are loaded, which depends on the tests
# that a worker ran before. Without them, a derandomised test draws the same cases in every run.
providers._get_local_constants = lambda: providers._local_constants


@pytest.fixture(scope="session")
def paper_audit():
    """The whole audit. Tests that use it share the xdist group "paper", so it runs once."""
    return es.check()
