"""`python -m benchmarks [GROUP ...]` prints a Markdown table for each group, or for all."""

import argparse
from importlib import import_module

GROUPS = ("solvers", "throughput", "forms", "prover", "commands", "against")
RELEASE = "8d4ba49"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    parser.add_argument(
        "--against",
        default=RELEASE,
        metavar="FOLDER|REVISION",
        help=f"the other version, for the group of that name (default: {RELEASE})",
    )
    args = parser.parse_args()
    if unknown := set(args.groups) - set(GROUPS):
        parser.error(f"no group is named {min(unknown)}; the groups are {', '.join(GROUPS)}")
    for group in args.groups or GROUPS:
        print(f"\n## {group}\n\n| what | measured | aim |\n|---|---|---|")
        rows = import_module(f"benchmarks.{group}").rows
        for row in rows(args.against) if group == "against" else rows():
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
