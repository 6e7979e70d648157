"""Matching a header to a field, whatever its case, spacing, word order and unit."""

import re
import unicodedata
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache, lru_cache
from math import inf
from typing import NamedTuple

from rgd_desktop.files.quantities import factors, known_unit
from rgd_desktop.files.schema import UNITS, Field, Kind

# Longer text is a remark, and the patterns would be slow on it.
_LONGEST_HEADER = 120
_OWNERS = ("gen", "gens", "generator", "unit", "line", "branch", "farm")
_BINDING = re.compile(
    r"ramp|lim|max|\bmin|min\b|rating|\brate\b|\bcap(s|acit\w+)?\b|derat|outage|status|\bstate\b|avail|"
    r"service|retire|mainten|must|commit|cost|price|offer|\bbids?\b|reserve|constraint|"
    r"限|成本|价|状态|爬坡|检修|停运|备用"
)
_NOT_IN_THE_DC_MODEL = re.compile(
    r"(q|v|vm|ang(le)?|tap) ?(c ?\d ?)?(max|min|g)\b|.*(mvar|volt|reactive)"
)
_BRACKETED = re.compile(r"(.*?)\s*[(\[【](.*)[)\]】]\W*")


class Match(NamedTuple):
    field: Field
    unit: str
    """As written."""
    rank: int
    """0 for the field's own name, then the alias's place in its list."""


def words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return re.findall(r"[a-z]+|\d+|[^\W\d_a-z]+", text.casefold())


def key(text: str) -> str:
    return "".join(words(text))


def split_unit(header: str) -> tuple[str, str]:
    """The name, and what follows it in brackets."""
    parts = _BRACKETED.fullmatch(unicodedata.normalize("NFKC", header[:_LONGEST_HEADER]))
    return (parts[1], parts[2].strip()) if parts else (header, "")


def unit_suffixes(header: str) -> Iterator[tuple[str, str]]:
    """Each way to read a header such as p_max_kw as a name and a known unit."""
    if len(header) < _LONGEST_HEADER:
        for gap in re.finditer(r"(?i:[\s_,/:-]+(?:in )?)|(?<=[a-z])(?=[kMG]W)", header):
            if gap.start() and known_unit(header[gap.end() :]):
                yield header[: gap.start()], header[gap.end() :]


def fits(unit: str, field: Field) -> bool:
    return field.kind is Kind.NUMBER and known_unit(unit) in factors(field.unit)


def may_bind(header: str) -> bool:
    """Whether a header that is not understood sounds like a limit, a status or a cost."""
    text, unit = " ".join(words(header[:_LONGEST_HEADER])), known_unit(split_unit(header)[1]) or ""
    is_binding = _BINDING.search(text) or "W" in unit or "$" in unit
    return bool(is_binding) and not _NOT_IN_THE_DC_MODEL.match(text)


class Vocabulary:
    """The headers by which some fields are known."""

    def __init__(self, fields: tuple[Field, ...]) -> None:
        self._fields, self._known = fields, dict[str, tuple[Field, int]]()
        names = [(field, 0, field.name) for field in fields]
        names += [(f, *ranked) for f in fields for ranked in enumerate(f.aliases.split(","), 1)]
        for field, rank, name in reversed(names):
            self._known |= dict.fromkeys(filter(None, _keys(words(name))), (field, rank))
        self.match = lru_cache(maxsize=4096)(self._match)

    def resembling(self, header: str) -> Iterator[Field]:
        """The fields that this header may be a misspelling of, the likeliest first."""
        name, unit = split_unit(header)
        text = key(name)[:_LONGEST_HEADER]
        if len(text) > 3:
            yield from (self._known[k][0] for k in get_close_matches(text, self._known, 1, 0.86))
            shortened = re.compile(".*?".join(text))
            for known, (field, _) in self._known.items():
                # An abbreviation, such as RampDN, keeps most of the letters.
                is_near = field.unit and len(text) >= 0.7 * len(known)
                if is_near and shortened.match(known):
                    yield field
        # A limit that went unread would be no limit at all, so even "Limit summer" is asked about.
        parts = words(header[:_LONGEST_HEADER])
        starts = ("".join(parts[:count]) for count in range(len(parts), 0, -1))
        found = (self._known[s][0] for s in starts if len(s) > 3 and s in self._known)
        yield from (f for f in found if f.default == inf and f.key != "capacity")
        # Nothing but a ramp is measured in MW/h.
        units = [unit, *(suffix for _, suffix in unit_suffixes(header))]
        if "ramp" in parts or any(fits(each, UNITS.field("ramp_up")) for each in units):
            yield from (field for field in self._fields if field.key == "ramp_up+ramp_down")

    def _match(self, header: str) -> Match | None:
        if len(header) > _LONGEST_HEADER or header.isdigit():
            return None
        name, unit = split_unit(header)
        whole = None if known_unit(unit) else self._find(header, "")
        if whole or unit:
            return whole or self._find(name, unit)
        for name, unit in unit_suffixes(header):
            found = self._find(name, unit)
            # The min of p_nom_min is no unit, but the MWh of max_mwh is a wrong one.
            if found and (fits(unit, found.field) or (found.field.unit and "w" in unit.lower())):
                return found
        return None

    def _find(self, name: str, unit: str) -> Match | None:
        for phrase in name_parts(name):
            if found := next((self._known[k] for k in _keys(phrase) if k in self._known), None):
                return Match(found[0], unit, found[1])
        return None


@cache
def vocabulary(fields: tuple[Field, ...]) -> Vocabulary:
    return Vocabulary(fields)


def name_parts(name: str) -> Iterator[list[str]]:
    """The name; then without a prefix such as Gen; then each script of a bilingual one."""
    parts = words(name)
    yield parts
    if len(parts) > 1 and parts[0] in _OWNERS and not parts[1].isdigit():
        yield parts[1:]
    latin = [part for part in parts if part.isascii()]
    if latin and len(latin) < len(parts) and not any(part.isdigit() for part in parts):
        yield [part for part in parts if not part.isascii()]
        yield latin


def _keys(parts: list[str]) -> tuple[str, str]:
    return "".join(parts), " ".join(sorted(parts))
