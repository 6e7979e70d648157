"""File names made from the names in a case."""

import re
from collections.abc import Iterable

# With the words round it, a name in any script then stays under a disk's 255 bytes.
_LONGEST = 60


def distinct_file_names(pattern: str, names: Iterable[str]) -> list[str]:
    """Put each name for the {}, so that every system allows it and no two are one file."""
    found: dict[str, str] = {}
    for name in names:
        stem = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name)[:_LONGEST]
        file, copies = pattern.format(stem), 1
        while file.casefold() in found:
            copies += 1
            file = pattern.format(f"{stem} ({copies})")
        found[file.casefold()] = file
    return list(found.values())
