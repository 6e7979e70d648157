from rgd_desktop.document.undo import MOST_STEPS, History
from rgd_desktop.files.tables import CaseTables


def named(name):
    return CaseTables().with_setting("Name", name)


def test_an_edit_after_an_undo_ends_the_redo():
    history = History(named("a"))
    history.push("to b", named("b"))
    history.undo()
    assert (history.tables, history.undo_label, history.redo_label) == (named("a"), None, "to b")
    history.push("to c", named("c"))
    history.redo()
    assert (history.tables, history.redo_label) == (named("c"), None)


def test_an_edit_that_changes_nothing_is_not_a_step():
    history = History(named("a"))
    history.push("again", named("a"))
    assert history.undo_label is None


def test_the_oldest_steps_are_let_go():
    history = History(named("0"))
    for step in range(1, MOST_STEPS + 3):
        history.push("edit", named(str(step)))
    while history.undo_label:
        history.undo()
    assert history.tables == named("2")
