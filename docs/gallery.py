"""Draws every image of the manual into docs/images. Run it as `python docs/gallery.py`."""

import io
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from PIL import Image

import gridsol as gs

DOCS = Path(__file__).parent
EXPERIMENTS = DOCS.parent / "tests" / "data" / "measured-solubility.csv"
IN_BRINE = ["quartz", "calcite", "corundum", "fluorite", "fluorapatite"]


def overview():
    conditions = gs.grid(T_C=np.linspace(150, 950, 500), P_kbar=np.linspace(0.01, 3, 500), NaCl_wt=35)
    ax = gs.plot_map(gs.solubility(conditions, "quartz"))
    ax.figure.set_size_inches(7.4, 4.3)


def dolejs2010():
    geotherm = gs.geotherm(depth_km=np.linspace(10, 55, 181), gradient_K_km=20)
    veins = gs.mass_transfer(geotherm, [*IN_BRINE, "rutile", "portlandite"], flux=1e5)
    gs.plot_curves(veins, x="temperature").get_legend().set_loc("lower right")


def brooks2018():
    brines = gs.grid(T_C=800, P_kbar=10, NaCl_wt=np.linspace(0, 80, 321))
    gs.plot_curves(gs.solubility(brines, IN_BRINE))


def hunt2012():
    end_point = gs.silica_critical_end_point().pressure.item() / 1000
    _, axes = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
    for ax, pressure in zip(axes, (6, end_point), strict=True):
        gs.plot_silica_section(P_kbar=pressure, ax=ax)


def sverjensky2014():
    isotherm = gs.grid(T_C=700, P_kbar=np.linspace(2, 60, 233))
    ax = gs.plot_curves(gs.compare_models(isotherm, "corundum", models=["sverjensky2014", "dolejs2010"]))
    runs = pd.read_csv(EXPERIMENTS, comment="#").query("mineral == 'corundum' and T_C == 700")
    ax.plot(runs.P_bar / 1000, runs.molality, "ko", markersize=4)


def stefansson2001():
    boiling = gs.grid(T_C=np.linspace(0, 350, 71), P_bar="saturation")
    silicates = ["Fo80Fa20", "Fo43Fa57", "En38Fs62", "Di45Hed25En19Fs11", "An70Ab30", "An29Ab71"]
    gs.plot_curves(gs.log_k(boiling, silicates, database="stefansson2001"))


def residuals():
    gs.plot_residuals(gs.fit_mineral(EXPERIMENTS, "quartz"))


def main(folder=DOCS / "images"):
    folder.mkdir(exist_ok=True)
    for draw in (overview, dolejs2010, brooks2018, hunt2012, sverjensky2014, stefansson2001, residuals):
        draw()
        plt.savefig(image := io.BytesIO(), format="png", dpi=150 if draw is overview else 110)
        plt.close()
        few_colours = Image.open(image).convert("RGB").quantize(256, dither=Image.Dither.NONE)
        few_colours.save(folder / f"{draw.__name__}.png", optimize=True)


if __name__ == "__main__":
    main()
