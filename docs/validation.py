"""Writes validation.md, beside this script: gridsol against papers, measurements and other codes.

Run `python docs/validation.py` with the `peers` extra installed.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI
from iapws._iapws import _Dielectric

import gridsol as gs

HERE = Path(__file__).parent


def table(name):
    return pd.read_csv(HERE.parent / "tests" / "data" / name, comment="#")


def at(rows):
    return gs.points(**rows.filter(regex="^(T|P|NaCl)_").reset_index(drop=True))


def largest(differences, unit=""):
    differences = np.hstack([np.ravel(each) for each in differences])
    return differences.size, f"{np.max(np.abs(differences)):.2g} {unit}".strip() + " at worst"


def rms(differences, unit):
    return np.size(differences), f"{np.sqrt(np.mean(np.square(differences))):.2g} {unit} RMS"


def relative(ours, theirs):
    return np.ravel(ours) / np.ravel(theirs) - 1


def papers():
    rows = table("dolejs-table2.csv")
    ours = gs.dissolution_properties(gs.grid(T_C=25, P_bar=1), rows.mineral)
    yield "Dolejš & Manning (2010), Table 2", *largest([ours.log_k.values - rows.log_k], "in log K")
    rows = table("brooks-appendix-a.csv").query("note.isna()")
    error = relative(18.0152 / gs.brine_properties(at(rows)).molar_volume, rows.rho_star)
    yield (
        "Brooks (2018), Appendix A, less 15 rows model-labelled as faulty",
        *rms(100 * error, "% in density"),
    )
    rows = table("stefansson-table7.csv")
    errors = [
        gs.log_k(gs.points(T_C=each.T_C, P_bar="saturation"), name, "stefansson2001").log_k.values[0]
        - each.log_k
        for name, each in rows.groupby("mineral")
    ]
    yield "Stefánsson (2001), Table 7", *largest(errors, "in log K")


def measurements():
    rows = table("hunt-manning-table1.csv")
    x = gs.silica_fluid(at(rows), properties="x_SiO2").x_SiO2.values
    outside = 100 * relative(x, np.clip(x, rows.low, rows.high))
    yield "`hunt2012`: Hunt & Manning (2012), Table 1", *largest([outside], "% outside a bracket")
    rows = table("measured-solubility.csv").query("mineral == 'enstatite+forsterite'")
    ours = gs.speciate(at(rows), ["enstatite", "forsterite"]).total_molality.sel(element="Si")
    yield (
        "`speciate`: enstatite + forsterite, Newton & Manning (2002)",
        *rms(np.log10(ours.values / rows.molality), "in log m"),
    )


def codes():
    random = np.random.default_rng(0)
    T, P = random.uniform(360, 2273, 20_000), np.exp(random.uniform(np.log(1e-3), np.log(2e4), 20_000))
    water = gs.water_properties(gs.points(T_K=T, P_bar=P))
    for name, theirs in {"density": "D", "heat_capacity": "Cpmolar"}.items():
        error = relative(water[name], PropsSI(theirs, "T", T, "P", P * 1e5, "Water"))
        yield f"CoolProp: water's `{name}`, 87-2000 °C, 1 mbar to 20 kbar", *largest([error], "relative")
    T = np.linspace(373.2, 647.09, 2000)
    error = relative(gs.grid(T_K=T, P_Pa="saturation").pressure, PropsSI("P", "T", T, "Q", 0, "Water"))
    yield "CoolProp: the boiling pressure", *largest([error], "relative")
    T, P = random.uniform([280, 1], [1200, 6000], (500, 2)).T
    water = gs.water_properties(gs.points(T_K=T, P_bar=P), dielectric="fernandez1997")
    error = relative(water.dielectric_constant, list(map(_Dielectric, water.density.values, T)))
    yield "iapws: `fernandez1997`", *largest([error], "relative")
    rows = table("brine-density.csv")
    yield (
        "pyGCC 1.5.4: brine density",
        *largest([relative(gs.brine_properties(at(rows)).density, rows.density_kg_m3)], "relative"),
    )
    rows = table("brine-phases.csv")
    regions = np.array(["F", "V", "VL", "LH", "VH"])[gs.brine_properties(at(rows)).phase.values.astype(int)]
    yield "saltwatereos: phase of brine", len(rows), f"{(regions != rows.region).sum()} differ"
    reactions = table("dew-log-k.csv")
    for wet, rows in reactions.groupby(reactions.reaction.str.contains("H2O")):
        errors = [
            gs.log_k(at(each), name).log_k.values[0] - each.log_k for name, each in rows.groupby("reaction")
        ]
        yield (
            f"CHNOSZ 2.2.0 with DEW: reactions {'with' if wet else 'without'} H2O",
            *largest(errors, "in log K"),
        )


def plain_implementation():
    groups = table("solubility.csv").groupby(["model", "mineral"])
    errors = [
        relative(gs.solubility(at(rows), name, model).solubility, rows.molality)
        for (model, name), rows in groups
    ]
    yield "the five density models", *largest(errors, "relative")
    rows = table("hunt-manning.csv")
    yield (
        "`hunt2012`",
        *largest([relative(gs.silica_fluid(at(rows), properties="x_SiO2").x_SiO2, rows.x_SiO2)], "relative"),
    )
    rows = table("dew-water.csv")
    ours = gs.water_properties(at(rows), "gibbs_energy", "zhang2005").gibbs_energy.values
    yield "`zhang2005`: Gibbs energy", *largest([ours - rows.gibbs_J_mol], "J/mol")
    errors = []
    for row in table("speciation.csv").itertuples():
        solutes = {row.solute: row.solute_molal} if row.solute_molal else None
        ours = gs.speciate(gs.grid(T_C=row.T_C, P_bar=row.P_bar), row.minerals.split("+"), solutes)
        errors.append(relative(ours.total_molality.sel(element=row.element), row.total_molality))
    yield "`speciate`: total molality", *largest(errors, "relative")


SECTIONS = {
    "Printed tables": (papers, ""),
    "Measurements": (
        measurements,
        "[Choosing a model](choosing-a-model.md#range-and-error) has each model's error against\n"
        "experiments in water. No measurement in brine was at hand.",
    ),
    "Other codes": (
        codes,
        "CHNOSZ [integrates water by rectangles](departures.md#deep-earth-water).\n"
        "[Databases](databases.md#agreement-with-pychnosz) compares imported records with pychnosz.",
    ),
    "A separate plain implementation of the same equations": (
        plain_implementation,
        "These values have nine digits. They test the code, not the theory.",
    ),
}


def page():
    lines = [
        "# Validation",
        "",
        "Made by `python docs/validation.py` from the tables in `tests/data`, which give their sources.",
    ]
    for title, (rows, remark) in SECTIONS.items():
        lines += ["", f"## {title}", "", "| Compared | Values | Difference |", "|---|---|---|"]
        lines += [f"| {name} | {count:,} | {difference} |" for name, count, difference in rows()]
        lines += ["", remark] if remark else []
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    (HERE / "validation.md").write_text(page(), encoding="utf-8")
