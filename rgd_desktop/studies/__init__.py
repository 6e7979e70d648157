"""Each study as a function that returns a report, for `rgd study` and the window. Free of Qt."""
