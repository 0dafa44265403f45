"""Random variables, and the expectations and integrals in which they occur."""

from typing import Any

from symbolic.functions import Expr
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Call, Name


def read_call(translator: Any, node: Call) -> Expr | None:
    return None


def read_name(translator: Any, node: Name) -> Expr | None:
    if node.id in translator.model.random:
        raise ClaimError(f"{node.id} is random, so it can occur only inside E, Var or Pr")
    return None
