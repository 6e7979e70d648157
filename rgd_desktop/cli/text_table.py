"""The one way in which commands print a table."""

import textwrap
from collections.abc import Collection, Sequence

from tabulate import tabulate


def text_table(
    rows: Sequence[Sequence[str]],
    header: Sequence[str] = (),
    words: Collection[int] = (0,),
    narrowest: int = 10,
) -> str:
    """The columns in `words` are set to the left, and the others, being figures, to the right.

    A heading wraps to its column, or to `narrowest` letters. The text is ASCII if the names are.
    """
    if not rows:
        return "  ".join(header)
    cells = [[text.replace("−", "-").replace("–", "-") for text in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    titles = [
        textwrap.fill(title, max(width, narrowest), break_long_words=False, break_on_hyphens=False)
        for title, width in zip(header, widths, strict=False)
    ]
    return tabulate(
        cells,
        titles,
        "simple" if header else "plain",
        colalign=["left" if place in words else "right" for place in range(len(widths))],
        disable_numparse=True,
        preserve_whitespace=True,
    )
