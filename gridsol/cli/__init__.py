"""The `gridsol` command. Its modules import the library only when a command runs, so that help is instant."""

import errno
import importlib
import os
import sys
import warnings
from collections.abc import Sequence

import click

from gridsol.cli.commands import COMMANDS
from gridsol.cli.signals import stop_on_signals
from gridsol.cli.streams import spelling_out
from gridsol.errors import GridsolError
from gridsol.names import choose
from gridsol.version import __version__


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        name = choose(cmd_name, COMMANDS, "command")
        return getattr(importlib.import_module(f"gridsol.cli.{COMMANDS[name]}"), name)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="gridsol")
def _gridsol() -> None:
    """Mineral solubility in water and NaCl brine, over whole pressure-temperature-salinity grids.

    \b
      gridsol solubility quartz T_C=800 P_GPa=1 NaCl_molal=3
      gridsol solubility quartz calcite T_C=400:900:2 P_kbar=2:15:0.1 NaCl_wt=0,10 -o cube.nc
    """


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. A user's mistake gets one line and a non-zero exit."""
    is_program = arguments is None
    if is_program:
        stop_on_signals()
    with spelling_out():
        _run(arguments, is_program)


def _run(arguments: Sequence[str] | None, is_program: bool) -> None:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: click.echo(f"warning: {message}", err=True)
            # On Windows, Click would expand even a quoted pattern, as in --from "step-*.vtu".
            _gridsol.main(arguments, prog_name="gridsol", standalone_mode=False, windows_expand_args=False)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
    except click.ClickException as error:
        _fail(error.format_message(), error.exit_code)
    except (click.Abort, KeyboardInterrupt):
        # The files are in order; do not wait for threads that are computing or compiling.
        _fail("interrupted", 130, at_once=is_program)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except GridsolError as error:
        _fail(str(error), 1)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename and error.strerror else str(error)
        # Where a failed file cannot be taken from it, the HDF5 of older netCDF4 wheels crashes at exit.
        _fail(message, 1, at_once=is_program and error.errno in (errno.ENOSPC, errno.EIO))
    except MemoryError:
        _fail("out of memory", 1)


def _fail(message: str, code: int, at_once: bool = False) -> None:
    click.echo(f"error: {' '.join(message.splitlines())}", err=True)
    if at_once:
        os._exit(code)
    sys.exit(code)
