import pytest

import echelon_statics as es


@pytest.fixture(scope="session")
def paper_audit():
    """The whole audit. Tests that use it share the xdist group "paper", so it runs once."""
    return es.check()
