"""How many claims about classic models are decided: python -m benchmarks.classic_models [NAME]"""

import sys
import time
import tomllib
from collections import Counter
from pathlib import Path

import echelon_statics as es
from symbolic.language.parse import parse
from symbolic.models.question import Question
from symbolic.prove import prove

SECONDS = 20


def main(names: list[str]) -> int:
    models = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    counts = Counter[str]()
    for name in names or models:
        claims = models[name].pop("claims")
        for key, claim in claims.items():
            start = time.process_time()
            outcome = _outcome(es.Model(**models[name]), claim, not key.startswith("no-"))
            counts[outcome.partition(":")[0]] += 1
            print(f"{name}:{key} {time.process_time() - start:.1f} s {outcome}", flush=True)
    print(", ".join(f"{count} {word}" for word, count in counts.items()))
    return 1 if counts["wrong"] else 0


def _outcome(model: es.Model, claim: str, true: bool) -> str:
    try:
        result = prove(Question(parse(claim), model), SECONDS, repair=False)
    except es.ClaimError as error:
        return f"refused: {error}"
    if result.verdict == "undecided":
        return f"undecided: {' '.join(map(str, result.steps))[:200]}"
    return "right" if (result.verdict == "proved") == true else "wrong"


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
