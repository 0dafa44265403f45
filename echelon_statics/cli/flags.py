"""Tells flags from values, where a value may be a formula that starts with a minus sign."""

from __future__ import annotations

import argparse
import re

TYPE_CHECKING = False  # as in `echelon_statics/__init__.py`
if TYPE_CHECKING:
    from typing import Any


class Parser(argparse.ArgumentParser):
    """`-h*x > 0` and `-3,-1` are values, and only `--help` or a `-h` with no value asks for help.

    A script that reads status 0 as "proved" must never get it from a help page.
    """

    _h_is_a_value = False

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        words = list(args or ())
        if "-h" in words[:-1] and self._subparsers is None:
            self._h_is_a_value = not words[words.index("-h") + 1].startswith("--")
        return super().parse_known_args(args, namespace)

    def _parse_optional(self, word: str) -> Any:
        return super()._parse_optional(word) if self._is_flag(word) else None

    def _is_flag(self, word: str) -> bool:
        if word.startswith("--"):
            return True
        if word.startswith("-h"):
            return word == "-h" and not self._h_is_a_value
        # -oFILE is a flag with its value, and -omega<0 is a claim.
        return word[:2] in self._option_string_actions and not re.search(r"[<>≤≥]|[=!]=", word)

    def _get_option_tuples(self, word: str) -> Any:
        """The flags that a word abbreviates. In `solve --h 1`, h is a holding cost."""
        return [found for found in super()._get_option_tuples(word) if found[1] != "--help"]
