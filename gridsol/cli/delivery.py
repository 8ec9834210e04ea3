"""Computing a command's result into a file or onto the screen."""

import time
from pathlib import Path
from typing import Any

import click

import gridsol
from gridsol.errors import GridsolError

# Click options of every command that has a result. Their values reach `deliver` by name.
DELIVERY_OPTIONS: dict[str, Any] = {
    "output": click.option(
        "-o", "--output", type=click.Path(path_type=Path), help="Write this file instead of printing a table."
    ),
    "overwrite": click.option("--overwrite", is_flag=True, help="Replace the output file if it exists."),
    "threads": click.option(
        "--threads", type=click.IntRange(1), help="Threads to use.  [default: all cores]"
    ),
}


def deliver(compute: Any, output: Path | None, overwrite: bool, threads: int | None) -> None:
    """`compute(chunks=..., threads=...)` returns the result."""
    from gridsol.files.columns import as_table

    started = time.perf_counter()
    if output and output.exists() and not overwrite:
        raise GridsolError(f"{output} exists: add --overwrite to replace it")
    result = compute(chunks=None, threads=threads)
    if output:
        gridsol.save(result, output)
    else:
        click.echo(as_table(result).to_string(index=False))
    click.echo(f"{result.status.size:,} cells in {time.perf_counter() - started:.1f} s", err=True)
