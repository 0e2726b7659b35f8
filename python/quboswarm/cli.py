"""The `quboswarm` command."""

import argparse
import sys

import quboswarm as qs
from quboswarm import _core


def main() -> int:
    parser = argparse.ArgumentParser(prog="quboswarm", description=qs.__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("info", help="list the devices")
    solve = commands.add_parser("solve", help="solve a file or a built-in instance")
    solve.add_argument("problem", metavar="FILE_OR_INSTANCE")
    types = {"int": int, "float": float, "str": str}
    for name, kind, default, text in _core.OPTIONS:
        flag = "--" + name.replace("_", "-")
        solve.add_argument(flag, type=types[kind], default=default, help=text)
    arguments = vars(parser.parse_args())
    try:
        if arguments.pop("command") == "info":
            for device in qs.devices():
                print(f"{device.name:<7} {device.description}")
            return 0
        source = arguments.pop("problem")
        problem = qs.instances.load(source) if source in qs.instances.names() else qs.read(source)
        print(qs.solve(problem, progress=sys.stderr.isatty(), **arguments))
    except (OSError, ValueError, RuntimeError) as error:
        print(f"quboswarm: {error}", file=sys.stderr)
        return 2
    return 0
