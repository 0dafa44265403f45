"""A kept hash does not travel to a process that hashes text another way."""

import os
import pickle
import subprocess
import sys

import pytest

from symbolic.language.parse import parse

CLAIM = "increasing(x*h[1,j] + 1/2, x)"
LOOK_UP = f"""
import pickle, sys
from symbolic.language.parse import parse
sys.exit(pickle.load(sys.stdin.buffer) not in {{parse({CLAIM!r})}})
"""


@pytest.mark.parametrize("seed", ["1", "2"])
def test_a_tree_is_found_in_a_set_of_another_process(seed):
    hash(tree := parse(CLAIM))
    there = os.environ | {"PYTHONHASHSEED": seed}
    done = subprocess.run([sys.executable, "-c", LOOK_UP], input=pickle.dumps(tree), env=there)
    assert done.returncode == 0
