"""Cuts MATLAB text into statements, without their comments."""

import re
from collections.abc import Iterator

# A quote straight after a value is a transpose, and anywhere else it opens a string.
STRING = r"""(?<![\w)\]}.'])'(?:[^'\n]|'')*+'|"(?:[^"\n]|"")*+\""""
CONTINUED = "\v"
"""Stands for `...` and its line break, so that lines can still be counted."""

_PIECES = rf"(?P<string>{STRING})|(?P<comment>[%#].*)|(?P<more>\.\.\..*\n?)|(?P<open>[(\[{{])"
_INSIDE_BRACKETS = re.compile(rf"(?=['\"%#(\[{{)\]}}]|\.\.\.)(?:{_PIECES}|(?P<close>[)\]}}]))")
_OUTSIDE_BRACKETS = re.compile(rf"{_PIECES}|(?P<close>[)\]}}])|(?P<end>[;,\n])")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class ScriptError(Exception):
    """`line` counts from the first line of the statement, which is 0."""

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(cause)
        self.line = line


def line_breaks(text: str) -> int:
    return text.count("\n") + text.count(CONTINUED)


def split_statements(source: str) -> Iterator[tuple[int, str]]:
    """Each one's line and text. The line of a `ScriptError` from here is the line of the file."""
    source = _without_block_comments(source) + "\n"
    line, position, parts = 1, 0, []
    expected: list[str] = []
    while found := (_INSIDE_BRACKETS if expected else _OUTSIDE_BRACKETS).search(source, position):
        kind, piece = found.lastgroup, found.group()
        kept = {"comment": "", "more": CONTINUED}.get(str(kind), piece)
        parts += [source[position : found.start()], kept]
        position = found.end()
        if kind == "open":
            expected.append(_CLOSERS[piece])
        elif kind == "close" and (not expected or expected.pop() != piece):
            raise ScriptError(f"This {piece} closes nothing.", line + line_breaks("".join(parts)))
        elif kind == "end":
            if text := "".join(parts[:-1]).strip():
                yield line, text
            line, parts = line + line_breaks("".join(parts)), []
    if expected or "".join(parts).strip():
        missing = f": a {expected[0]} is missing" if expected else ""
        raise ScriptError(f"The file ends in the middle of this statement{missing}.", line)


def _without_block_comments(source: str) -> str:
    lines, depth = re.split(r"\r\n?|\n", source.replace(CONTINUED, " ")), 0
    for number, line in enumerate(lines):
        mark = line.strip()
        depth += mark in ("%{", "#{")
        if depth:
            lines[number] = "%"
        depth -= depth > 0 and mark in ("%}", "#}")
    return "\n".join(lines)
