"""The few things that the audit asks of HiGHS."""

from typing import Any

import highspy
import numpy as np
import scipy.sparse as sparse

from solver.arrays import Floats, Ints
from solver.audit.findings import Undecided

# highspy's type hints leave out some of its methods.
Model = Any
_Status = highspy.HighsModelStatus


def new_model(cost: Floats, lower: Floats, upper: Floats) -> Model:
    """A minimisation over these columns, with no rows yet."""
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", 1)
    model.setOptionValue("presolve", "off")
    model.setOptionValue("small_matrix_value", 1e-12)
    empty = np.zeros(0, np.int32)
    _accept(model.addCols(len(cost), cost, lower, upper, 0, empty, empty, np.zeros(0)))
    return model


def append_rows(
    model: Model, matrix: Floats | sparse.csr_array, lower: Floats, upper: Floats
) -> None:
    if isinstance(matrix, np.ndarray):
        rows, columns = np.nonzero(matrix)
        starts, values = np.searchsorted(rows, np.arange(len(matrix))), matrix[rows, columns]
    else:
        starts, columns, values = matrix.indptr[:-1], matrix.indices, matrix.data
    places = starts.astype(np.int32), columns.astype(np.int32)
    _accept(model.addRows(len(lower), lower, upper, len(values), *places, values))


def make_whole(model: Model, columns: Ints) -> None:
    model.changeColsIntegrality(len(columns), columns.astype(np.int32), np.ones(len(columns), "u1"))
    model.setOptionValue("mip_rel_gap", 0.0)
    # A call that is only nearly whole would lend more than a watt of its unit's output.
    model.setOptionValue("mip_feasibility_tolerance", 1e-9)
    # It takes longer to start than these small programs take to solve.
    model.setOptionValue("mip_heuristic_run_feasibility_jump", False)


def set_row_bounds(model: Model, lower: Floats, upper: Floats) -> None:
    rows = np.arange(len(lower), dtype=np.int32)
    _accept(model.changeRowsBounds(len(rows), rows, lower, upper))


def has_optimum(model: Model) -> bool:
    """Solve a bounded model. False means that it is proven infeasible."""
    for _ in range(2):
        model.run()
        status = model.getModelStatus()
        if status in (_Status.kOptimal, _Status.kInfeasible, _Status.kUnboundedOrInfeasible):
            return status == _Status.kOptimal
        # Start cold, and with whatever number of threads HiGHS already runs in this thread.
        model.clearSolver()
        model.setOptionValue("threads", 0)
    raise Undecided(f"HiGHS ended with '{model.modelStatusToString(status)}'")


def _accept(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise Undecided("HiGHS refused the numbers")
