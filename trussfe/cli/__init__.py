"""The command line: parse, call the library, print."""

import gc
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from trussfe.cli import console, ctrl_c, status
from trussfe.errors import TrussWarning

COMPLETION_VARIABLE = "_TRUSSFE_COMPLETE"
"""The environment variable that a shell sets to ask what may follow on a line."""

# Each command is the function `command` of the module of its name. Only the one that runs is imported.
COMMANDS = {
    "new": "Write a commented example to start from.",
    "edit": "Change a truss or a frame in the browser, and see its check at once.",
    "solve": "Solve a frame or truss file: displacements, reactions and member forces.",
    "loads": "List the load cases, and show how snow and wind were derived.",
    "buckle": "Find buckling factors, modes and effective lengths.",
    "modes": "Find natural frequencies and mode shapes.",
    "check": "Check the timber by Eurocode 5 or the CIB code.",
    "size": "Find the least timber that passes the checks.",
    "span-table": "Tabulate the greatest span by size, pitch and load.",
    "report": "Write the calculations for a checker, as HTML.",
    "cut": "List the pieces and plates for the factory, with a drawing.",
    "annex": "List the national annexes, show one, or write a copy to correct.",
    "convert": "Convert between truss files, frame files, meshes and drawings.",
    "schema": "Print the JSON Schema of model files, for editors.",
    "calibrate": "Compute Riberholt's moment coefficients for W-trusses.",
    "coefficients": "Compute moment coefficients by bay for any truss file.",
    "table": "Calibrate a k_mom table or formula for a family of any truss, or show one.",
    "method": "Print or work one of trussfe's own hand methods for a W-truss.",
    "studies": "Compute the parameter studies and design charts of Riberholt's paper.",
    "compare": "Put the frame, Riberholt's method and Källsner's side by side.",
    "simulate": "Run a Monte Carlo simulation of a truss or frame.",
    "characteristic": "Derive a characteristic value from test results.",
    "validate": "Compare trussfe with the published figures.",
    "completion": "Print the script for Tab completion in bash, zsh or fish.",
}
_ON_ONE_FRAME = ("new", "solve", "loads", "buckle", "modes", "check", "report", "cut")
"""The commands that start with their kernels uncompiled."""


def _words_being_completed() -> list[str]:
    """The words of the line to complete, which bash passes in one variable and the other shells in another."""
    from typer.completion import completion_init

    completion_init()
    return (os.environ.get("_TYPER_COMPLETE_ARGS") or os.environ.get("COMP_WORDS", "")).split()


def _run(arguments: list[str], alone: bool) -> int:
    """Run a command, and return its status. `alone` says that the process is this command and no more."""
    from typing import Annotated

    import typer

    from trussfe._version import __version__
    from trussfe.cli import group
    from trussfe.cli.reading import with_encoding

    app = typer.Typer(
        cls=group.CommandGroup,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )

    def show_version(wanted: bool) -> None:
        if wanted and COMPLETION_VARIABLE not in os.environ:
            print(f"trussfe {__version__}")
            raise typer.Exit

    @app.callback()
    def trussfe(
        version: Annotated[bool, typer.Option("--version", callback=show_version, help="Show the version.")] = False,
        traceback: Annotated[bool, typer.Option("--traceback", help="Show where in the code an error arose.")] = False,
    ) -> None:
        """Plane-frame analysis of timber trussed rafters. Bare numbers are N, mm, MPa and degrees.

        Exit status: 0 done, 1 a check failed, 2 bad input, 3 unstable or not converged, 4 the disk is full,
        5 an unexpected error, 130 interrupted, 141 a closed pipe.
        """

    words = _words_being_completed() if os.environ.get(COMPLETION_VARIABLE) else arguments
    chosen = next((word for word in words if word in COMMANDS), None)
    for name, summary in COMMANDS.items():
        command = import_module(f"trussfe.cli.{name.replace('-', '_')}").command if name == chosen else lambda: None
        app.command(name, short_help=summary)(with_encoding(name, command))
    if alone and chosen in (*_ON_ONE_FRAME, "edit"):  # Threads cost more than they save here.
        for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
            os.environ.setdefault(variable, os.environ.get("OMP_NUM_THREADS", "1"))
    if not (alone and chosen in _ON_ONE_FRAME):
        return group.run(app, arguments)
    from trussfe.compiler import allowance

    with allowance.granted():
        return group.run(app, arguments)


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Print each warning once, without its place in the code."""
    said = status.WARNINGS_SHOWN
    said.clear()

    def show_warning(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in said:
            said[str(message)] = None
            print(f"warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", TrussWarning)
        warnings.showwarning = show_warning
        yield


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit with its status."""
    words = sys.argv[1:] if arguments is None else arguments
    with_traceback = "--traceback" in words or os.environ.get("TRUSSFE_TRACEBACK", "") not in ("", "0")
    gc.set_threshold(50_000)  # Imports make many objects and little garbage.
    try:
        if arguments is None:
            ctrl_c.watch()
        console.prepare_streams()
        with _plain_warnings():
            code = _run([word for word in words if word != "--traceback"], alone=arguments is None)
        sys.stdout.flush()
        ctrl_c.finish()
    except BaseException as error:
        ctrl_c.finish()
        code = status.explain(ctrl_c.cause(error), with_traceback)
    status.drop_unwritable_output()
    if arguments is None:
        if code == status.Status.INTERRUPTED:
            os._exit(code)  # Python would wait for the other threads, or free the code that they are running.
        gc.freeze()  # Python would search everything for garbage as it ends.
    sys.exit(int(code))
