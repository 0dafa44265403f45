"""The paper as a whole: its citation, its claims in order, and how its text is read."""

import re
from functools import cache

from propositions.claim import Claim
from propositions.paper import bounds, statics

CITATION = (
    "Kevin H. Shang and Jing-Sheng Song (2007). Serial supply chains with economies of scale: "
    "Bounds and approximations. Operations Research 55(5), 843–853. DOI 10.1287/opre.1070.0406."
)
# Readings that bear on many claims. One that bears on a few is given with each.
READINGS = (
    "Each claim is taken as printed, and for all positive parameters. That is stricter than the "
    "paper, which offers its closed forms for large lead-time demand.",
    "The text that was read is a scan, which may have lost symbols.",
    "“Increases” and “decreases” are weak. A parameter moves while all others stay as they are.",
    "A closed form is a statement about normal demand, with real r and q. Where the paper sets it "
    "beside the optimum, it is held against both the normal optimum and the discrete one.",
    "The stage in question is j, and the stage whose parameter moves is i. Proposition 7 has the "
    "two letters the other way round.",
    "Three slips of notation are passed over: z^u_j is the quantile of the upper critical ratio, "
    "the transit cost in (14) is that of stage N, and the lower bound of Corollary 6 is the "
    "second of its two expressions.",
)


def paper_claims() -> list[Claim]:
    """Every claim of the paper and our variants, in the order of the paper's numbers."""

    def place(claim: Claim) -> int:
        return int(found[0]) if (found := re.match(r"\d+", claim.id)) else 99

    return sorted((*bounds.CLAIMS, *statics.CLAIMS), key=place)


def of_paper(claim: Claim) -> bool:
    """Whether it is one of those, and not a user's claim with the same id."""
    return _by_id().get(claim.id) == claim


@cache
def _by_id() -> dict[str, Claim]:
    return {claim.id: claim for claim in paper_claims()}
