"""What every part of one solve shares."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

from solver.control import Clock
from solver.data.case import Case
from solver.model.model import Model

Item = TypeVar("Item")
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Problem:
    model: Model
    clock: Clock
    threads: int

    @property
    def case(self) -> Case:
        return self.model.case

    def map(self, work: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
        """Do independent pieces of work side by side. The answers keep their order."""
        if self.threads == 1:
            return list(map(work, items))
        with ThreadPoolExecutor(self.threads) as pool:
            return list(pool.map(work, items))
