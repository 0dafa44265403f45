"""An audit on one screen, or as a list with a few lines for each claim."""

from collections.abc import Iterator
from textwrap import shorten, wrap

from propositions.audit.run import VERDICTS, Audit, Finding
from propositions.model import public

MAX_LISTED = 12
WIDTH = 100


def summary(audit: Audit) -> str:
    """The counts by source, then what fails and the condition that repairs it."""
    if len(audit.findings) <= MAX_LISTED:
        return listing(audit)
    counts = [
        f"{source or 'Claims'}: " + ", ".join(f"{n} {v}" for v, n in part.counts.items() if n)
        for source, part in audit.by_source().items()
    ]
    lines = [_headline(audit), "", *_wrapped(counts, "  ")]
    refuted = [f for f in audit.findings if f.result.verdict == "refuted"]
    undecided = [f for f in audit.findings if f.result.verdict == "undecided"]
    false = [f for f in refuted if not f.claim.approximate]
    for heading, failing in (("False as stated", false), ("Undecided", undecided)):
        width = max((len(finding.claim.id) for finding in failing), default=0)
        lines += ["", f"{heading}:"] * bool(failing)
        lines += [f"  {f.claim.id.ljust(width)}  {_failure(f, audit)}" for f in failing]
    if missed := [f.claim.id for f in refuted if f.claim.approximate]:
        lines += [
            "Only the normal approximation misses the discrete optimum in:",
            *_wrapped(missed, "  "),
        ]
    return "\n".join(lines)


def _wrapped(items: list[str], indent: str) -> list[str]:
    """Lines that break between items only."""
    joined = "; ".join(item.replace(" ", "\0") for item in items)
    lines = wrap(
        joined, WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )
    return [line.replace("\0", " ") for line in lines]


def _failure(finding: Finding, audit: Audit) -> str:
    claim, repair = shorten(str(finding.result.claim), 40, placeholder=" …"), finding.result.repair
    if repair:
        return f"{claim}: holds {'iff' if repair.exact else 'if'} {repair.condition}"
    for variant in audit.variants(finding):
        added = [a for a in variant.result.assumptions if a not in finding.result.assumptions]
        how = f"if {' and '.join(map(str, added))}" if added else variant.claim.reading
        return f"{claim}: no failure {how}"
    return claim


def listing(audit: Audit) -> str:
    """Each claim with its verdict and its evidence in brief."""
    lines = [_headline(audit)]
    for source, part in audit.by_source().items():
        lines += ["", source] if source else [""]
        for finding in part.findings:
            lines.append(f"  {finding.result.verdict:9}  {finding.claim.id}: {_statement(finding)}")
            lines += [f"{'':13}{line}" for line in _evidence(finding)]
    return "\n".join(lines)


def _headline(audit: Audit) -> str:
    counts = ", ".join(f"{audit.counts[verdict]} {verdict}" for verdict in VERDICTS)
    total = len(audit.findings)
    return f"{audit.title}: {total} claim{'s' * (total != 1)}, {counts}"


def _statement(finding: Finding) -> str:
    result = finding.result
    given = result.assumptions if public(result.model).serial else ()
    return str(result.claim) + (f", for {' and '.join(map(str, given))}" if given else "")


def _evidence(finding: Finding) -> Iterator[str]:
    result = finding.result
    if known := {**(result.counterexample or {}), **result.functions}:
        point = ", ".join(f"{name} = {value}" for name, value in known.items())
        moved = [
            f"{name} = {value}" for other in result.compared_with for name, value in other.items()
        ]
        yield f"fails at {point}" + (f"; compare {', '.join(moved)}" if moved else "")
    if result.repair:
        yield f"holds {result.repair}"
    if result.verdict == "tested":
        yield f"no failure in {result.cases} systems, from seed {result.seed}"
    if result.verdict == "undecided":
        yield from (step.sentence for step in result.steps)
    if finding.testbed:
        yield str(finding.testbed)
