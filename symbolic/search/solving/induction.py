"""Backward induction: propose each move's response, prove it, and learn from a failure."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import both, expressions, guards, symbols
from symbolic.functions import Expr, Undefined
from symbolic.kernel import optimum, points, ties
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.interior import Interior
from symbolic.kernel.optimum import Duty
from symbolic.kernel.responses import Response, Values, read_response
from symbolic.kernel.root import Root
from symbolic.language.unparse import as_text
from symbolic.models.games import Game
from symbolic.models.random.declarations import general_laws
from symbolic.search import probes, refute
from symbolic.search.equations import solutions
from symbolic.search.solving.cloud import Cloud, extended
from symbolic.search.solving.duties import Duties, Open
from symbolic.search.solving.errors import Unsolved
from symbolic.search.solving.implicit import located, root_records
from symbolic.search.solving.response import NoSolution, Proposer
from symbolic.search.tactics.protocol import Proof

Record = dict[str, Any]

DRAWS = 6_000
ROUNDS = 8  # of proposing a response again, with the point at which the last one failed

_UNSHOWN = {
    "defined": "is defined wherever it is needed",
    "feasible": "is always open to its player",
    "follows": "leads to the later choices that go with it",
    "best": "is better than every other choice",
    "only": "is the only one",
    "ties": "leaves earlier players the same payoffs as any other that is as good",
}
_IF_INTERIOR = "If the optimum is interior, as papers often assume, say interior = true"


class _Several(Exception):
    """The equilibrium is not shown to be the only one."""


class Induction:
    def __init__(self, game: Game, start: Cloud | None = None) -> None:
        self.game, self.duties = game, Duties(game)
        self.start = start or self._parameters()
        self._proposers: dict[tuple[int, str, bool], Proposer] = {}
        self.picks = False  # whether the leader has its way where its follower's response jumps

    def record(self) -> Record:
        """The outcome of every equilibrium if that can be shown, and else that of one."""
        try:
            return self._solved(unique=True)
        except _Several:
            return self._solved(unique=False)

    def _solved(self, unique: bool) -> Record:
        game, responses = self.game, dict[int, Response]()
        moves: list[Record] = [{} for _ in game.moves]
        record: Record = {"unique": unique, "moves": moves}
        first, self.picks = self, False
        for place in reversed(range(len(moves))):
            assumed = unique and all(move.interior for move in game.moves[: place + 1])
            if assumed and any(p.payoff.has(Undefined) for p in game.moves[place].players):
                return self._implicit(place + 1, moves, responses)
            try:
                moves[place] = self._move(place, responses, unique)
                self.picks |= "jumps" in moves[place]
            except Unsolved:
                if self.picks:
                    raise _Several from None
                if assumed:
                    return self._implicit(place + 1, moves, responses)
                if place or not (rooted := self._with_root(responses, unique)):
                    raise
                first, record["root"], moves[0] = rooted
        for place, move in enumerate(moves):
            if unique and not move["single"]:
                try:
                    wanted = ties.on_path(
                        first.game, place, responses, optimum.read_argument(game, move)
                    )
                    move["on_path"] = first.duties.proofs(wanted)
                except Open:
                    if "root" in record or not all(later["single"] for later in moves[1:]):
                        raise _Several from None
                    record["settled"], move["on_path"] = self._settled(responses)
        return record

    def _settled(self, responses: dict[int, Response]) -> tuple[list[str], list[Proof]]:
        """The quantities that the first player's ties leave the same, and the proofs of that."""
        game, proposer = self.game, self._proposer(0, responses.get(1))
        likely = [name for name in game.named if proposer.agree_on(game.quantity(name))]
        payoff = game.moves[0].players[0].payoff
        objective = [name for name in likely if game.quantity(name) in (payoff, -payoff)]
        for names in filter(None, (likely, objective)):
            with suppress(Open):
                return names, self.duties.proofs(ties.settles(game, responses, names))
        raise _Several

    def _with_root(
        self, responses: dict[int, Response], unique: bool
    ) -> "tuple[Induction, Record, Record] | None":
        """The first move solved with a root of its slope: by whom, that root, and the move."""
        for record in root_records(self._proposer(0, responses.get(1))):
            with suppress(Open, InvalidCertificate, Unsolved):
                root = Root(self.game, record)
                record["proofs"] = self.duties.proofs(root.exists())
                rooted = Induction(root.within(), located(root, self.start))
                return rooted, record, rooted._move(0, responses, unique)
        return None

    def _move(self, place: int, responses: dict[int, Response], unique: bool) -> Record:
        proposer = self._proposer(place, responses.get(place + 1))
        is_game = proposer.move.is_game
        move: Record = {"single": unique}
        if self.picks:
            move["picks"] = True
        for _ in range(ROUNDS):
            response = responses[place] = self._proposed(proposer)
            move["single"] &= not proposer.has_ties
            if unique and not move["single"] and is_game:
                raise _Several
            try:
                argument = optimum.read_argument(self.game, move)
                wanted = optimum.duties(self.game, place, responses, unique, argument)
                return move | {"response": _stored(response), "proofs": self.duties.proofs(wanted)}
            except InvalidCertificate as error:
                raise _Several if unique else self._unsolved(place, f"fails: {error}") from None
            except Open as left:
                purpose = left.duty.purpose
                if is_game and purpose == "only" and "deviations" not in move:
                    move["deviations"] = [_texts(choice) for choice in proposer.deviations()]
                elif purpose == "ties" and "tie_breaks" not in move:
                    move["tie_breaks"] = [*map(text_of, self._tie_breaks(response))]
                elif purpose == "ties" and place == 1 and "jumps" not in move:
                    move["jumps"] = True
                elif purpose != "ties" and self._learns(proposer, left.duty, response):
                    continue
                elif purpose == "only":
                    move["single"] = False
                elif unique and (purpose in ("ties", "follows") or is_game):
                    raise _Several from None
                else:
                    why = f"has a candidate, but it was not shown that this {_UNSHOWN[purpose]}"
                    if purpose == "best" and not proposer.move.interior:
                        why += f". {_IF_INTERIOR}"
                    raise self._unsolved(place, why) from None
        raise self._unsolved(place, "has regimes whose boundaries were not found")

    def _tie_breaks(self, response: Response) -> list[Expr]:
        """The leader's choices at the ends of its range, and at the follower's boundaries."""
        leader = self.game.moves[0].players[0]
        edges = [rel for conditions, _ in response.leaves(True) for rel in conditions]
        found = (solutions(e, leader.symbols[0]) for e in expressions(*leader.bounds, *edges))
        return list(dict.fromkeys(at for each in found for at in each if not guards(at)))

    def _learns(self, proposer: Proposer, failed: Duty, response: Response) -> bool:
        """Whether a point at which a duty fails leads to another response."""
        if point := self.duties.failing_point(failed.goal):
            proposer.add(point)
        return bool(point) and self._proposed(proposer) != response

    def _proposer(self, place: int, following: Response | None) -> Proposer:
        if (key := (place, repr(following), self.picks)) not in self._proposers:
            self._proposers[key] = Proposer(self.game, place, following, self.start, self.picks)
        return self._proposers[key]

    def _proposed(self, proposer: Proposer) -> Response:
        try:
            response = proposer.propose()
        except NoSolution as failure:
            raise self._unsolved(proposer.place, _no_solution(proposer, failure)) from None
        if response is None:
            raise self._unsolved(proposer.place, "has regimes whose boundaries were not found")
        # The goals must be those of the formulas as the kernel will read them.
        return read_response(self.game, proposer.place, _stored(response))

    def _implicit(self, count: int, moves: list[Record], responses: dict[int, Response]) -> Record:
        """A later move that is assumed interior gives up its regimes, which would be kinks."""
        for place in reversed(range(count, len(moves))):
            plain = responses[place].values is not None and moves[place]["single"]
            if not plain and all(move.interior for move in self.game.moves[: place + 1]):
                count = place + 1
                break
        moves = [{} if place < count else move for place, move in enumerate(moves)]
        record: Record = {"unique": True, "moves": moves}
        try:
            interior = Interior(self.game, count, responses.get(count))
        except InvalidCertificate as error:
            raise self._unsolved(count - 1, f"has no formula, and {error}") from None
        with suppress(Open, InvalidCertificate):
            record["global"] = self.duties.proofs(interior.is_global())
        return record

    def _unsolved(self, place: int, why: str) -> Unsolved:
        move, scenario = self.game.moves[place], self.game.scenario
        where = f"In the scenario {scenario}, the" if scenario else "The"
        kind = "equilibrium in" if move.is_game else "choice of"
        return Unsolved(f"{where} {kind} {move.label} {why}.")

    def _parameters(self) -> Cloud:
        game = self.game
        order = [*game.question.model.parameters]
        used = sorted(symbols(*game.hyps, game.holds), key=lambda x: (*order, x.name).index(x.name))
        decided = {x for move in game.moves for x in (*move.symbols, *move.rivals)}
        free = [x for x in used if x not in decided]
        empty, whole = Cloud({}, DRAWS, self._examples()), list(filter(game.is_whole, free))
        return extended(empty, free, game.hyps, np.random.default_rng(0), whole)

    def _examples(self) -> Callable[[Expr], Expr]:
        """Puts a function that obeys its laws in the place of each undefined one."""
        game = self.game
        evidence = game.arities and refute.point_where(game, both(*game.hyps, game.holds), 1)
        functions = points.read_point(game, evidence)[1] if evidence else {}
        laws = general_laws(game.question.model.variables)
        functions = {**functions, **{law.variable: probes.examples_for(law)[0] for law in laws}}
        return lambda expr: points.instantiated(expr, functions) if functions else expr


def _stored(response: Response) -> Record:
    if response.values is not None:
        return {"values": _texts(response.values)}
    assert response.above and response.below
    sides = {"above": _stored(response.above), "below": _stored(response.below)}
    return {"switch": text_of(response.switch)} | sides


def _texts(values: Values) -> Record:
    return {x.name: text_of(value) for x, value in values.items()}


def _no_solution(proposer: Proposer, failure: NoSolution) -> str:
    def listed(values: dict[Expr, float]) -> str:
        return ", ".join(f"{x} = {value:.4g}" for x, value in values.items())

    at = f" at {listed(failure.point)}" if failure.point else ""
    if failure.empty:
        return f"has an empty range{at}"
    if proposer.move.is_game:
        words = f"was not found{at}: there may be none in pure strategies, or none with a formula"
        return words if proposer.move.interior else f"{words}. {_IF_INTERIOR}"
    decision = proposer.move.players[0].decision
    extreme = "maximum" if decision.maximises else "minimum"
    words = f"was not found{at}: either {as_text(decision.objective)} has no {extreme} there"
    words += ", or it has one that no formula gives"
    if failure.better:
        words += f". {listed(failure.better)} beats every stationary point and bound that has one"
    return f"{words}. {_IF_INTERIOR}"
