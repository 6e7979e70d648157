from rgd_desktop import log


def raised(error):
    try:
        raise error
    except Exception as caught:
        return caught


def test_the_traceback_goes_to_the_file_and_not_to_the_user():
    message = log.log_unexpected(raised(KeyError("G7")))
    assert str(log.log_path()) in message and "Traceback" not in message
    assert "Traceback" in log.log_path().read_text() and "G7" in log.log_path().read_text()


def test_the_log_does_not_grow_for_ever(monkeypatch):
    monkeypatch.setattr(log, "MOST_LOG_BYTES", 10)
    for name in ("first", "second", "third"):
        log.log_unexpected(raised(KeyError(name)))
    kept = "".join(path.read_text() for path in log.log_path().parent.iterdir())
    assert ["first" in kept, "second" in kept, "third" in kept] == [False, True, True]


def test_a_log_that_cannot_be_written_is_no_second_error(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("RGD_HOME", str(tmp_path / "file" / "folder"))
    assert "could not be saved" in log.log_unexpected(raised(KeyError("G7")))
