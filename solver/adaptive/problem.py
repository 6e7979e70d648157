"""What every part of one solve shares."""

from dataclasses import dataclass

from solver.case import Case
from solver.control import Clock
from solver.network import Network


@dataclass(frozen=True)
class Problem:
    case: Case
    network: Network
    clock: Clock
    use_caps: bool
    threads: int
