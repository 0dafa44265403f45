"""The functions that users call to derive, prove, audit and verify.

A formula is claim text or a SymPy expression. These keywords say what it is about:

    model      "R" (the default for text), "RQ", "free" (the default for SymPy), a `Model`, or the
               path of a model file
    demand     "poisson" or "compound"
    stages     N; without it a claim is about every N
    stage      j; without it a claim is about every j
    assume     a statement, or a list of them
    real       the symbols that may have either sign; all others are positive
    define     name → formula
    functions  "G(y)" → what is known of the undefined function G
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike, fspath
from os.path import abspath
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from echelon_statics.arguments import Given, Options, question
from symbolic.deadline import check_timeout
from symbolic.language.errors import ClaimError

if TYPE_CHECKING:
    from propositions.audit.run import Audit, Finding
    from symbolic.derive import Derivation
    from symbolic.kernel.certificate import Verification
    from symbolic.result import Result
    from symbolic.table import SignTable

TIMEOUT = 30.0
PAPER = "Shang and Song (2007)"
Progress = Callable[[int, int], None]


def prove(
    claim: Given,
    *,
    timeout: float = TIMEOUT,
    seed: int = 0,
    cases: int | None = None,
    on_verdict: Callable[["Result"], object] | None = None,
    **options: Unpack[Options],
) -> "Result":
    """Decide a claim. `seed` and `cases` apply to claims about exact quantities.

    `on_verdict` is given a refuted or undecided result before a repair is sought for it.
    """
    asked = question(claim, **options)
    from propositions.decide import decide

    return decide(asked, check_timeout(timeout), seed, cases, on_verdict)


def derive(
    formula: Given,
    *variables: Given,
    elasticity: bool = False,
    timeout: float = TIMEOUT,
    **options: Unpack[Options],
) -> "Derivation":
    """A formula, or its derivative in the variables in turn, or its elasticity; with its sign."""
    if elasticity and len(variables) != 1:
        raise ClaimError("an elasticity is with respect to one parameter")
    asked = question(formula, variables, "elasticity" if elasticity else "d", **options)
    from symbolic.derive import derivation

    found = derivation(asked, check_timeout(timeout))
    if not (originals := asked.model.originals):
        return found
    from symbolic.inputs.naming import in_users_terms

    if asked.model.reserved:  # The h_1 of `forms` is the paper's h[1].
        originals = {re.sub(r"^([hL])_(\d+)$", r"\1[\2]", name): x for name, x in originals.items()}
    return found.with_expressions(partial(in_users_terms, originals=originals))


def lambdify(formula: Given, *variables: Given, **options: Unpack[Options]) -> Callable[..., Any]:
    """A formula or its derivative as a NumPy function of keyword arguments."""
    from symbolic.lambdify import Vectorised

    return Vectorised(question(formula, variables, **options))


def table(
    *quantities: Given,
    parameters: Sequence[Given] = (),
    timeout: float = TIMEOUT,
    workers: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> "SignTable":
    """The sign of each quantity in each parameter; by default, all those of the model."""
    asked = question(["0", *quantities, *parameters], **options)
    from echelon_statics.tasks import run_tasks
    from symbolic.table import sign_table

    _, *trees = asked.tree.args  # type: ignore[union-attr]
    rows, columns = trees[: len(quantities)], trees[len(quantities) :]
    run = partial(run_tasks, workers=workers, progress=progress)
    model = replace(asked.model, originals={})  # Workers need none, and not all can be pickled.
    return sign_table(model, rows, columns, check_timeout(timeout), run)


def check(
    *which: str | int | PathLike[str],
    timeout: float = TIMEOUT,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress | None = None,
    on_verdict: Callable[["Finding"], object] | None = None,
) -> "Audit":
    """Audit the paper, or a model file if that comes first; numbers and ids select claims.

    The time limit is for each claim. By default a long audit uses every core, up to eight.
    `on_verdict` is given each claim's finding once: before a repair is sought, unless another
    process decides the claim.
    """
    from echelon_statics.files.models import read_model_file
    from echelon_statics.tasks import run_tasks
    from propositions.audit.run import audit, paper_claims, select

    names = [fspath(name) if isinstance(name, PathLike) else str(name) for name in which]
    path = None
    if names and (
        Path(names[0]).suffix.lower() in (".toml", ".json") or isinstance(which[0], PathLike)
    ):
        file = read_model_file(path := names.pop(0))
        if not file.claims:
            raise ClaimError(f"{path} has no claims")
        title, claims = file.name, select(file.claims, names)
    else:
        title, claims = PAPER, select(paper_claims(), names)
    run = partial(run_tasks, workers=workers, progress=progress)
    found = audit(title, claims, check_timeout(timeout), seed, run, on_verdict)
    return replace(found, file=path and abspath(path))


def verify(
    certificate: Mapping[str, Any] | str | PathLike[str], *, timeout: float = 300.0
) -> "Verification":
    """Recheck a certificate, or the file that holds one. Raises `InvalidCertificate`."""
    from echelon_statics.files.text import read_json
    from propositions.verify import recheck
    from symbolic.kernel.errors import InvalidCertificate

    stored = read_json(certificate) if isinstance(certificate, str | PathLike) else certificate
    try:
        return recheck(stored, check_timeout(timeout))
    except InvalidCertificate as refusal:
        from propositions.migrate import upgraded

        return upgraded(stored, refusal, timeout)
