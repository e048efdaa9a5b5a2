"""Figures of the analyses."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vg_sym.results.plots import tidy

if TYPE_CHECKING:
    from vg_sym.analysis.linear import Linearisation
    from vg_sym.analysis.sensitivities import Sensitivity


def tornado(result: "Sensitivity", count: int) -> Figure:
    table = result.parameters.head(count).iloc[::-1]
    figure = Figure(figsize=(9, 0.3 * len(table) + 1.3), layout="constrained")
    axis = figure.subplots()
    elasticity = table["elasticity"].fillna(0)
    colours = np.where(elasticity > 0, "tab:orange", "tab:blue")
    axis.barh(table.index, elasticity, color=colours)
    rough = table["finite_difference"] * table["value"] / (result.value or np.nan)
    axis.plot(rough, table.index, "k|", markersize=12, label="finite difference")
    axis.axvline(0, color="black", linewidth=0.6)
    axis.set_xlabel(f"% change of {result.output} for +1 % of the parameter")
    verdict = {True: "checked", False: "NOT TRUSTWORTHY", None: "not checked"}[result.trusted]
    axis.set_title(f"{result.output} = {result.value:.4g} ({result.mode}, {verdict})")
    tidy(axis)
    return figure


def ranking(measures: pd.DataFrame, output: str) -> Figure:
    """The first column of Morris's or Sobol's measures, with its confidence interval."""
    table = measures.iloc[::-1]
    figure = Figure(figsize=(8, 0.35 * len(table) + 1.2), layout="constrained")
    axis = figure.subplots()
    axis.barh(table.index, table.iloc[:, 0], xerr=table.iloc[:, 1], label=table.columns[0])
    axis.set_xlabel(f"Influence on {output}")
    tidy(axis)
    return figure


def sparsity(linear: "Linearisation") -> Figure:
    """Which entries of A, B, C and D are not zero, and their signs."""
    matrix = np.block([[linear.A, linear.B], [linear.C, linear.D]])
    rows = [*(f"d({name})/dt" for name in linear.A.index), *linear.C.index]
    columns = [*linear.A.columns, *linear.B.columns]
    size = 0.25 * len(columns) + 3.5, 0.25 * len(rows) + 3.2
    figure = Figure(figsize=size, layout="constrained")
    axis = figure.subplots()
    axis.imshow(np.sign(matrix), cmap="bwr", vmin=-1.5, vmax=1.5)
    axis.set_xticks(range(len(columns)), columns, rotation=90, fontsize=8)
    axis.set_yticks(range(len(rows)), rows, fontsize=8)
    axis.axhline(len(linear.A) - 0.5, color="black")
    axis.axvline(len(linear.A) - 0.5, color="black")
    axis.set_title(f"[A B; C D] at {linear.time:%Y-%m-%d %H:%M}: red +, blue −", fontsize=10)
    return figure


def work_precision(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(8, 5), layout="constrained")
    axis = figure.subplots()
    for solver, rows in table.groupby("solver", sort=False):
        good = rows[rows["status"] == "ok"]
        label = f"{solver}" + " (native)" * bool(good["native"].any())
        label += f" ({len(rows) - len(good)} failed)" * (len(good) < len(rows))
        axis.loglog(good["error"].clip(lower=1e-12), good["seconds"], "o-", label=label)
    axis.set_xlabel("Largest temperature error (K)")
    axis.set_ylabel("Time (s)")
    tidy(axis)
    return figure
