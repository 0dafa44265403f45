"""Names that have moved."""

from symbolic.explain.passages import words_of as sentence
from symbolic.result import condition, evidence, formulas, statement
from symbolic.table import written as sign_table

__all__ = ["condition", "evidence", "formulas", "sentence", "sign_table", "statement"]
