"""Finds a user's own module that Python would import in place of one of our packages."""

import os
from functools import cache
from importlib.util import find_spec

_PACKAGES = ("numeric", "symbolic", "propositions")


@cache
def shadowing() -> str:
    """A message that names the file, or nothing."""
    root = os.path.dirname(os.path.dirname(__file__))
    for name in _PACKAGES:
        spec = find_spec(name)
        if spec is None or spec.origin is None:
            continue
        if os.path.realpath(os.path.dirname(spec.origin)) != os.path.realpath(f"{root}/{name}"):
            return f"{spec.origin} hides the package {name}, which echelon_statics needs: rename it"
    return ""
