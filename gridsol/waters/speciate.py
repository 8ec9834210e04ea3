"""Species, charge imbalance and saturation indices for a table of water analyses."""

from collections.abc import Iterable, Mapping
from typing import Any

import xarray as xr

from gridsol.chemistry.database import Database
from gridsol.chemistry.embedded import EMBEDDED
from gridsol.chemistry.reading import Source, read_database
from gridsol.engine import Chunks, evaluate
from gridsol.models.speciation.analyses import declare_analyses
from gridsol.names import as_list, require_distinct
from gridsol.waters.analyses import read_analyses
from gridsol.waters.basalt import BASALT, basalt_mineral, label_of, possible_minerals, with_basalt_indices


def speciate_waters(
    table: Any,
    minerals: str | Iterable[str] | None = None,
    database: Source = "crustal",
    *,
    pH: float | str | None = None,
    units: str | None = None,
    rename: Mapping[str, str] | None = None,
    ignore: str | Iterable[str] = (),
    below_limit: str = "limit",
    activity: str = "dilute",
    debye_huckel_b: float | str = 0.0,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    chunks: Chunks = None,
    threads: int | None = None,
    **keywords: Any,
) -> xr.Dataset:
    """Species, charge imbalance and saturation indices of analysed waters, at their own pH and without redox.

    A unit is never guessed, a warning names the measurements that are not used, and a bad row spoils only
    itself. A litre, or a kg of solution, is taken as a kg of water.

    Parameters
    ----------
    table : path or pandas.DataFrame
        One analysis a row, under headers such as `Ca (mg/L)`, `Fe_ug_L` or `Alkalinity (mg/L as CaCO3)`.
    minerals : str or list of str, optional
        Minerals and gases, such as "calcite", "CO2(g)" or the solid solution "Fo60Fa40". By default, all that
        the elements can make. "forsterite (stefansson2001)" takes Stefánsson's constant for a mineral that
        the database has too.
    database : str, path or Database
        With "stefansson2001", the species are those of "crustal", and every mineral is Stefánsson's.
    pH : float or str, optional
        One value for all rows, or the name of its column.
    units : str, optional
        The unit, such as "mg/L", of the concentrations whose headers state none.
    rename : mapping, optional
        Headers to read in place of the table's: `{"Silikat": "SiO2 (mg/L)"}`.
    ignore : str or list of str, optional
        Columns to leave out of the calculation.
    below_limit : {"limit", "half", "zero"}
        How much of its limit a value such as `<0.01` counts for.
    activity, debye_huckel_b : optional
        As for `speciate`.
    sheet, encoding, decimal : str, optional
        The sheet, code page and decimal mark, where the file leaves them in doubt.
    chunks, threads : optional
        Dask chunks for a lazy result, and how many threads compute an eager one.
    **keywords
        A temperature or pressure as for `read_conditions`: `T_C="temp"` names a column, `T_C=25` holds for
        every row, and a list adds a dimension. With no pressure, it is 1 bar or that of boiling.

    Returns
    -------
    xarray.Dataset
        Along `point`: `molality` (mol/kg), `log_activity` and `status` by `species`; `total_molality`
        (mol/kg) by `element`; `pH`; `ionic_strength` (mol/kg); `charge_imbalance` (%); and `saturation_index`
        by `mineral`, which is log10 of Q/K, or of a gas's fugacity in bar, and −inf where an element is
        absent. The other columns are coordinates, and the attribute `unused_columns` lists them.

    Examples
    --------
    >>> import pandas as pd
    >>> import gridsol as gs
    >>> well = {"T (°C)": 10, "pH": 8.2, "Ca (mg/L)": 45, "Mg (mg/L)": 9, "Alkalinity (mg/L as CaCO3)": 148}
    >>> result = gs.speciate_waters(pd.DataFrame([well]), "calcite")
    >>> round(result.saturation_index.item(), 1)
    0.5
    """
    chosen = read_database(database)
    is_basalt_only = chosen.species == EMBEDDED[BASALT]().species
    chosen = read_database("crustal") if is_basalt_only else chosen
    rival = None if is_basalt_only else chosen  # whose minerals a bare name means
    reading = {"sheet": sheet, "encoding": encoding, "decimal": decimal}
    read = read_analyses(table, chosen, keywords, pH, units, rename, ignore, below_limit, reading)

    asked = {} if minerals is None else _by_label(as_list(minerals, "mineral"), rival)
    own = [name for name, mineral in asked.items() if not mineral]
    calculation = declare_analyses(
        read.pH,
        read.totals,
        read.alkalinity,
        None if minerals is None and rival else own,
        chosen,
        activity=activity,
        debye_huckel_b=debye_huckel_b,
    )
    names = set(calculation.labels["species"])
    solutes = tuple(each for each in chosen if each.state == "aqueous" and each.name in names)
    basalt = {label: mineral for label, mineral in asked.items() if mineral}
    if minerals is None and chosen.water == EMBEDDED[BASALT]().water:
        basalt = {label_of(each, rival): each for each in possible_minerals(solutes)}
    if basalt:
        calculation = with_basalt_indices(calculation, basalt, solutes)
    result = evaluate(read.conditions, calculation, chunks, threads)
    if basalt and own:
        order = [*own, *basalt]
        result = result.isel(mineral=[order.index(name) for name in asked])
    return result.assign_attrs(read.attrs)


def _by_label(names: list[str], database: Database | None) -> dict[str, Any]:
    """Each mineral of Stefánsson's under its label, and None under the name of any other."""
    found = [basalt_mineral(str(name), database) for name in names]
    labels = [label_of(each, database) if each else name for name, each in zip(names, found, strict=True)]
    require_distinct(labels, "mineral")
    return dict(zip(labels, found, strict=True))
