"""The `matchproof` command. Heavy modules are imported only by the subcommand that needs them."""

import argparse
import os
from collections.abc import Sequence
from importlib import metadata

from pydantic import ValidationError

from service.runtime import logs, portability
from service.runtime.settings import Settings

_EPILOG = """exit codes:
  0  an answer with a plan; for verify, a proved answer
  1  the instance is infeasible; for verify, the answer is not proved; for batch, an item was refused
  2  bad input, a bad command line, or an address that cannot be listened on
  3  a limit was reached: time, size or memory
  4  an internal error

Every setting is also an environment variable, such as MATCHPROOF_PORT."""
_TABLE_COMMANDS = {"solve": "solve an instance, or spreadsheets", "import": "turn spreadsheets into an instance"}
_FILE_COMMANDS = {
    "batch": "solve a batch of instances",
    "explain": "answer questions about an instance",
    "decompose": "write a matrix as a lottery over permutations",
}


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    given = parser.parse_args(arguments)
    for name in ("host", "port", "workers"):
        if getattr(given, name, None) is not None:
            os.environ[f"MATCHPROOF_{name.upper()}"] = str(getattr(given, name))  # so that worker processes see it too
    try:
        settings = Settings()
    except ValidationError as error:
        parser.error("; ".join(f"MATCHPROOF_{str(e['loc'][0]).upper()}: {e['msg']}" for e in error.errors()))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # we share out the cores ourselves
    portability.use_shipped_kernels()
    logs.start(settings.log_level)
    if given.command == "serve":
        from service.web.supervisor import serve

        return serve(settings)
    if given.command == "compile":
        from service.operations.warmup import WarmUp

        WarmUp(settings.cores).run()
        return 0
    from service.cli.files import run_on_files

    if given.command in _TABLE_COMMANDS:
        options = {key: value for key in ("values", "layout", "format") if (value := getattr(given, key, None))}
        query = dict(given.set) | options
        return run_on_files(given.command, given.files, settings, query, given.output)
    if given.command == "verify":
        return run_on_files("verify", [given.instance, given.answer], settings, dict(given.set))
    return run_on_files(given.command, [given.file], settings)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="matchproof",
        description="Solves assignment problems, and proves its answers.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=metadata.version("matchproof"))
    commands = parser.add_subparsers(dest="command", required=True)
    serve = commands.add_parser("serve", help="run the HTTP service")
    serve.add_argument("--host", help="default 127.0.0.1")
    serve.add_argument("--port", type=int, help="default 8000")
    serve.add_argument("--workers", type=int, help="server processes, default 1")
    for name, summary in _TABLE_COMMANDS.items():
        _add_table_options(commands.add_parser(name, help=summary), can_write_sheets=name == "solve")
    for name, summary in _FILE_COMMANDS.items():
        commands.add_parser(name, help=summary).add_argument(
            "file", metavar="FILE", help="JSON, or - for standard input"
        )
    verify = commands.add_parser("verify", help="check an answer against its instance")
    verify.add_argument("instance", metavar="INSTANCE", help="JSON, .npy or Arrow; - is standard input")
    verify.add_argument("answer", metavar="ANSWER", help="JSON, or - for standard input")
    _add_fields_option(verify)
    commands.add_parser("compile", help="compile the solvers now, so that later starts are quick")
    return parser


def _add_table_options(parser: argparse.ArgumentParser, can_write_sheets: bool) -> None:
    kinds = "JSON, .npy, Arrow, or " * can_write_sheets + "CSV, TSV, XLSX or ODS files"
    parser.add_argument("files", metavar="FILE", nargs="+", help=f"{kinds}; - is standard input")
    parser.add_argument("--values", choices=("costs", "scores", "ranks", "availability"), help="what the numbers mean")
    parser.add_argument("--layout", help="how to read the tables: JSON, or a file of it")
    _add_fields_option(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="write the answer there")
    if can_write_sheets:
        parser.add_argument("--format", choices=("json", "csv", "xlsx"), help="default: by the output's name, or json")


def _add_fields_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        metavar="FIELD=VALUE",
        type=_assignment,
        action="append",
        default=[],
        help="a field of the instance, such as task_defaults.max=3",
    )


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(f"expected FIELD=VALUE, not {text!r}")
    return name, value
