"""The flags that say what a claim or a formula is about."""

import argparse
from collections.abc import Callable
from contextlib import AbstractContextManager

from echelon_statics.api import TIMEOUT
from echelon_statics.arguments import Options, as_model
from echelon_statics.cli.terminal import waiting
from propositions.model import Model


def add_timeout(parser: argparse.ArgumentParser, per: str = "") -> None:
    parser.add_argument(
        "--timeout", type=float, default=TIMEOUT, metavar="SECONDS",
        help=f"time limit{per}, after which the answer is undecided (default: {TIMEOUT:g})",
    )  # fmt: skip


def add_model(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what it is about").add_argument
    add(
        "--model",
        metavar="R|RQ|free|FILE",
        help="the paper's R (default) or RQ, your own symbols, or a model file",
    )
    add("--demand", choices=("poisson", "compound"), help="default: poisson")
    add("--stages", type=int, metavar="N", help="default: every N")
    add("--stage", type=int, metavar="J", help="default: every j")
    add(
        "--assume",
        action="append",
        default=[],
        metavar="TEXT",
        help="narrow the domain; repeatable",
    )
    add(
        "--real",
        action="append",
        default=[],
        metavar="NAME",
        help="a symbol of either sign; repeatable",
    )
    add(
        "--define",
        action="append",
        default=[],
        metavar="NAME=TEXT",
        help="name a quantity; repeatable",
    )
    add(
        "--function",
        action="append",
        default=[],
        metavar="'G(y): LAW'",
        help="an undefined function, and what is known of it; repeatable",
    )


def options(args: argparse.Namespace) -> Options:
    define, functions = {}, dict[str, list[str]]()
    for text in args.define:
        name, equals, define[name.strip()] = text.partition("=")
        if not equals:
            raise ValueError(f"--define takes NAME=TEXT, as in rho=lam/mu, not {text!r}")
    for text in args.function:
        head, _, law = text.partition(":")
        laws = functions.setdefault(head.strip(), [])
        if law.strip():
            laws.append(law)
    return Options(
        model=as_model(args.model) if args.model else None,
        demand=args.demand,
        stages=args.stages,
        stage=args.stage,
        assume=args.assume,
        real=[name.strip() for names in args.real for name in names.split(",")],
        define=define,
        functions=functions,
    )


def waiting_for(about: Options) -> AbstractContextManager[Callable[[], None]]:
    model = about["model"]
    solving = isinstance(model, Model) and model.has_equilibria
    return waiting("Solving the model..." if solving else "Working...")
