"""`drama` starts the app. Its commands run a saved scenario, backtest an order log and route new orders."""

import argparse
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from drama_core import __version__
from drama_core._utils.errors import InputError
from drama_core.cli import backtest, regret, route
from drama_core.cli.console import tolerate_narrow_encodings
from drama_core.cli.launch import start_app

RESUME = "Finished tasks are kept; run the same command to resume."


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"drama: error: {message}. See {self.prog} --help.\n")


def parser() -> Parser:
    top = Parser(
        prog="drama",
        description="DRAMA Explorer. With no command, start the app for this machine alone. "
        "Options such as --server.port 8600 go to Streamlit; --server.address 0.0.0.0 lets others in.",
    )
    top.add_argument("--version", action="version", version=f"DRAMA Explorer {__version__}")
    commands = top.add_subparsers(dest="command", metavar="COMMAND")
    summary = "compute a saved scenario's expected regret"
    regret.describe(
        commands.add_parser(
            "regret", help=summary, description=f"{summary.capitalize()}. If it is interrupted: {RESUME}"
        )
    )
    summary = "find what each policy would have saved on a dated order log"
    backtest.describe(commands.add_parser("backtest", help=summary, description=f"{summary.capitalize()}."))
    summary = "choose the warehouse for each new order, from the history and today's stock"
    route.describe(commands.add_parser("route", help=summary, description=f"{summary.capitalize()}."))
    return top


def main(arguments: Sequence[str] | None = None) -> int:
    tolerate_narrow_encodings()
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if not arguments or (arguments[0].startswith("--") and "." in arguments[0].split("=")[0]):
        return start_app(arguments)
    options = parser().parse_args(arguments)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    command = {"regret": regret.run, "backtest": backtest.run, "route": route.run}[options.command]
    resume = f" {RESUME}" if options.command == "regret" else ""
    try:
        command(options)
    except KeyboardInterrupt:
        print(f"drama: interrupted.{resume}", file=sys.stderr)
        return 130
    except Exception as error:
        message = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}{resume}"
        print(f"drama: error: {' '.join(message.split())}", file=sys.stderr)
        return 1
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0


if __name__ == "__main__":
    sys.exit(main())
