import pytest

from solver.control import Clock, Interrupted
from solver.program import Program, SolverError


def merit_order(need, clock=None):
    program = Program(clock or Clock(), presolve="off")
    columns = program.add_columns(3, 0, 5, [1, 2, 3])
    return program, columns, program.add_rows([(1, columns[None])], need, need)


def test_values_and_duals_are_those_worked_out_on_paper():
    solution = merit_order(7)[0].solve()
    assert solution.values.tolist() == [5, 2, 0]
    assert (solution.objective, solution.row_duals[0]) == (9, 2)


def test_a_column_can_join_a_row_that_was_already_solved():
    program, _, row = merit_order(7)
    program.solve()
    program.add_entries(row, program.add_columns(1, 0, 4, 0.5), 1)
    assert program.solve().objective == 5


def test_repeated_entries_add_up():
    program = Program(Clock())
    x = program.add_columns(1, cost=1.0)
    program.add_rows([(1, x), (3, x)], 8)
    assert program.solve().objective == 2


def test_an_infeasible_program_has_no_solution_and_a_ray():
    program = merit_order(16)[0]
    assert program.solve() is None
    assert program.infeasibility_ray()[0] > 0


def test_an_unbounded_program_is_an_error():
    program = Program(Clock(), presolve="off")
    program.add_columns(1, cost=-1.0)
    with pytest.raises(SolverError):
        program.solve()


def test_a_stopped_clock_interrupts():
    with pytest.raises(Interrupted):
        merit_order(7, Clock(stop=lambda: True))[0].solve()
