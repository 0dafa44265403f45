"""Reads textbook.txt, for the tests and the benchmark."""

from pathlib import Path
from typing import NamedTuple

TEXTBOOK = Path(__file__).with_suffix(".txt")


class Entry(NamedTuple):
    verdict: str
    claim: str
    options: dict


def claims(path=TEXTBOOK):
    for line in path.read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            verdict, claim, assume, real, *_ = (*map(str.strip, line.split("|")), "", "")
            assume = [text.strip() for text in assume.split(";") if text]
            yield Entry(verdict, claim, {"model": "free", "assume": assume, "real": real.split()})
