"""The long run: `python -m tests.soundness.run [COUNT]`. It exits 1 if any answer is wrong."""

import argparse
import sys
import time
import traceback
from collections import Counter, deque

from tests.soundness import families
from tests.soundness.referee import Referee
from tests.soundness.trial import Fault


class Load:
    """Seconds on the clock for each second of CPU, so that a busy machine decides as much."""

    def __init__(self):
        self.readings = deque(maxlen=10)

    def __call__(self):
        self.readings.append((time.monotonic(), time.process_time()))
        clock, cpu = (
            now - then for now, then in zip(self.readings[-1], self.readings[0], strict=True)
        )
        return max(1, clock / cpu) if cpu > 0.1 else 1


def summary(counts):
    """The totals, and then each family's answers, whose keys are indented."""
    keys = sorted(counts, key=lambda key: (key.startswith(" "), key))
    return "\n".join(f"{counts[key]:7,}  {key}" for key in keys)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=5000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--seconds", type=float, default=1.0, help="of CPU for each claim")
    parser.add_argument("--only", nargs="+", choices=families.BY_NAME, metavar="FAMILY")
    options = parser.parse_args()
    chosen = [families.BY_NAME[name] for name in options.only or ()] or families.FAMILIES
    counts, load = Counter({"faults": 0, "internal errors": 0}), Load()
    for seed in range(options.first, options.first + options.count):
        trial = families.trial(seed, chosen)
        try:
            counts.update(Referee(trial, options.seconds * load()).judge())
        except Exception as error:
            counts["faults" if isinstance(error, Fault) else "internal errors"] += 1
            print(f"seed {seed} ({trial.family}): {trial}\n    {error!r}", flush=True)
            if not isinstance(error, Fault):
                traceback.print_exception(error, limit=-4, file=sys.stdout)
        counts["trials"] += 1
        if counts["trials"] % 100 == 0:
            print(summary(counts), end="\n\n", file=sys.stderr, flush=True)
    print(summary(counts))
    return int(counts["faults"] + counts["internal errors"] > 0)


if __name__ == "__main__":
    sys.exit(main())
