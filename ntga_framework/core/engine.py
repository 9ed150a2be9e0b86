"""The loop that every algorithm runs in."""

from collections.abc import Sequence
from typing import TypeVar

from ntga_framework.core.budget import Budget
from ntga_framework.core.clock import Clock
from ntga_framework.core.history import History
from ntga_framework.core.record import Record
from ntga_framework.core.search import Search
from ntga_framework.system.errors import PluginError

R = TypeVar("R", bound=Record)


class Observer:
    """Watches a run without changing its course. Override what you need."""

    def on_compile(self, engine: "Engine") -> None:
        """A kernel was not in the disk cache and is about to be compiled."""

    def on_generation(self, engine: "Engine") -> None:
        """A generation has ended, the first included. Called thousands of times a second."""

    def on_finish(self, engine: "Engine", result: Record) -> None:
        """The run has reached its budget or was stopped."""


class Engine:
    """Steps a search until its budget is spent. A restored search and its history carry on."""

    def __init__(
        self,
        search: Search,
        budget: Budget,
        observers: Sequence[Observer] = (),
        history: History | None = None,
        seconds: float = 0.0,
    ) -> None:
        self.search = search
        self.budget = budget.or_births(search.algorithm.topology.default_births(search.problem))
        self.observers = observers
        self.history = history or History()
        self.clock = Clock(seconds)
        self._stopping = False

    @property
    def used(self) -> float:
        """The share of the budget that is spent."""
        return self.budget.used(self.search.births, self.clock.seconds)

    def stop(self) -> None:
        """Ends the run after this generation. Safe in a signal handler."""
        self._stopping = True

    def run(self, kind: type[R]) -> R:
        """Searches, and returns the outcome as that kind of record."""
        search, topology = self.search, self.search.algorithm.topology
        with self.clock.running(self._on_compile):
            while search.births == 0 or not (self._stopping or self.used >= 1):
                births = search.births
                (topology.step if births else topology.begin)(search)
                if search.births == births or not len(search.archive):
                    raise PluginError(f"{type(topology).__name__} must evaluate and publish in every step.")
                search.generation += 1
                self.history.observe(search, self.clock.seconds, self.used)
                for observer in self.observers:
                    observer.on_generation(self)
        status = "finished" if self.used >= 1 else "interrupted"
        result = kind.of(search, self.budget, status, self.clock.seconds, self.history)
        for observer in self.observers:
            observer.on_finish(self, result)
        return result

    def _on_compile(self) -> None:
        for observer in self.observers:
            observer.on_compile(self)
