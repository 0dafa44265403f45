"""The long run: `python -m tests.soundness.run COUNT [FIRST_SEED] [TIMEOUT]`."""

import sys
from collections import Counter

from tests.soundness import generator
from tests.soundness.oracle import text
from tests.soundness.referee import judge


def main(count=5000, first=0, timeout=1.0):
    counts = Counter(faults=0)
    for done, seed in enumerate(range(first, first + count), 1):
        try:
            counts.update(judge(seed, timeout))
        except Exception as error:
            case = generator.case(seed)
            counts["faults"] += 1
            print(f"seed {seed}: {text(case.claim)} given {list(map(text, case.assume))}")
            print(f"  real {case.real}: {error!r}", flush=True)
        if done % 250 == 0:
            print(f"{done} claims, {counts['faults']} faults", file=sys.stderr, flush=True)
    names = {key: key if isinstance(key, str) else "  " + ": ".join(key) for key in counts}
    for key in sorted(counts, key=names.get):
        print(f"{counts[key]:7,}  {names[key]}")
    return int(counts["faults"] > 0)


if __name__ == "__main__":
    sys.exit(main(*(kind(arg) for kind, arg in zip((int, int, float), sys.argv[1:], strict=False))))
