"""`python -m benchmarks [GROUP ...]` prints a Markdown table for each group, or for all."""

import sys
from importlib import import_module

GROUPS = ("solvers", "throughput", "forms", "prover", "commands")


def main(chosen: list[str]) -> None:
    if unknown := set(chosen) - set(GROUPS):
        sys.exit(f"no group is named {min(unknown)}; the groups are {', '.join(GROUPS)}")
    for group in chosen or GROUPS:
        print(f"\n## {group}\n\n| what | measured | aim |\n|---|---|---|")
        for row in import_module(f"benchmarks.{group}").rows():
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
