"""`statics verify`: recheck a saved certificate."""

import argparse

from echelon_statics.api import verify
from echelon_statics.cli import DONE, REFUTED
from echelon_statics.cli.terminal import print_json
from symbolic.kernel.errors import InvalidCertificate


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", help="a file saved by statics prove --certificate")
    parser.add_argument(
        "--timeout", type=float, default=300.0, metavar="SECONDS", help="default: 300"
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(args: argparse.Namespace) -> int:
    try:
        found = verify(args.certificate, timeout=args.timeout)
    except InvalidCertificate as error:
        if args.json:
            print_json({"valid": False, "reason": str(error)})
        else:
            print(f"invalid: {error}")
        return REFUTED
    if args.json:
        print_json({"valid": True} | found.to_dict())
    else:
        print(found)
    return DONE
