"""PYPOWER's DC optimal power flow on a plainly written MATPOWER file, read without our reader."""

import re
import warnings

import numpy as np
from pypower.api import ppoption, rundcopf


def read_plainly(path):
    text = re.sub(r"%.*", "", path.read_text(encoding="latin-1"))
    data = {"version": "2", "baseMVA": float(re.search(r"mpc.baseMVA\s*=(.*);", text)[1])}
    for name in ("bus", "gen", "branch", "gencost"):
        rows = re.search(rf"mpc\.{name}\s*=\s*\[(.*?)\]", text, re.DOTALL)[1].replace(";", "\n")
        data[name] = np.loadtxt(rows.splitlines(), ndmin=2)
    return data


def dc_optimum(path):
    """The cost with its constant terms and no angle limits; None if PYPOWER does not converge."""
    data = read_plainly(path)
    # PYPOWER takes a file with fewer generator columns for version 1, and misreads its branches.
    data["gen"] = np.pad(data["gen"], ((0, 0), (0, max(21 - data["gen"].shape[1], 0))))
    data["branch"][:, 11:13] = -360, 360
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = rundcopf(data, ppoption(VERBOSE=0, OUT_ALL=0, PDIPM_MAX_IT=300))
    return float(result["f"]) if result["success"] else None
