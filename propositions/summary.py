"""An audit on one screen, or as a list with a few lines for each claim."""

from collections.abc import Iterator

from propositions.audit import VERDICTS, Audit, Finding

MAX_LISTED = 12


def summary(audit: Audit) -> str:
    """The counts by source, then what fails and the condition that repairs it."""
    if len(audit.findings) <= MAX_LISTED:
        return listing(audit)
    lines = [_headline(audit), ""]
    parts = [
        f"{source or 'Claims'}: " + ", ".join(f"{n} {v}" for v, n in part.counts.items() if n)
        for source, part in audit.by_source().items()
    ]
    half = (len(parts) + 1) // 2
    width = max(map(len, parts[:half])) + 3
    lines += [
        (left.ljust(width) + right).rstrip()
        for left, right in zip(parts[:half], [*parts[half:], ""], strict=False)
    ]
    for verdict, heading in (("refuted", "False as stated"), ("undecided", "Undecided")):
        if failing := [f for f in audit.findings if f.result.verdict == verdict]:
            width = max(len(finding.claim.id) for finding in failing)
            lines += ["", f"{heading}:"]
            lines += [f"  {f.claim.id.ljust(width)}  {_statement(f)}{_repair(f)}" for f in failing]
    return "\n".join(lines)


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
    given = result.assumptions if result.model.serial else ()
    return str(result.claim) + (f", for {' and '.join(map(str, given))}" if given else "")


def _repair(finding: Finding) -> str:
    repair = finding.result.repair
    return f"; holds {'iff' if repair.exact else 'if'} {repair.condition}" if repair else ""


def _evidence(finding: Finding) -> Iterator[str]:
    result = finding.result
    if result.counterexample:
        point = ", ".join(f"{name} = {value}" for name, value in result.counterexample.items())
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
