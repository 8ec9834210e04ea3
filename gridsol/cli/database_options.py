"""The options that choose a database and its models of water."""

from collections.abc import Callable
from typing import Any

import click


def database_option(default: str, remark: str = "") -> Any:
    return click.option(
        "--database",
        multiple=True,
        default=[default],
        show_default=True,
        metavar="NAME|FILE",
        help=f"dew, dew2019, crustal, stefansson2001 or a file. Repeat it to add or replace species.{remark}",
    )


def setting_options(database: str) -> Callable[..., Any]:
    """--database, with this default, --water and --dielectric."""
    dielectric = click.option(
        "--dielectric", help="johnson1991, fernandez1997, franck1990 or sverjensky2014."
    )
    water = click.option("--water", help="iapws95 or zhang2005.  [default: the database's]")
    return lambda command: database_option(database)(water(dielectric(command)))
