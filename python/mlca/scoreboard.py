"""A cocotb scoreboard that holds one instance of a core to its model."""

from collections.abc import Mapping
from types import TracebackType
from typing import Any

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import Event, ReadOnly, current_gpi_trigger

from ._native import CheckFailed, Core

Sample = dict[str, str]
_WEAK = str.maketrans("LH", "01")


class Scoreboard:
    """Compares every output before each rising edge, from the first reset on.

    It only reads, and needs nothing of the design around the instance. `ports` maps our names to
    the instance's, where they differ. Use it in a `with` block, or call `start` and `stop`.
    """

    def __init__(
        self, instance: object, core: Core, ports: Mapping[str, str] | None = None
    ) -> None:
        self.compared_clocks = 0
        self._model = core.model()
        self._path = getattr(instance, "_path", core.name)
        self._outputs = [port.name for port in self._model.ports if port.is_output]
        self._inputs = [port.name for port in self._model.ports if not port.is_output]
        widths = {"clk": 1} | {port.name: port.width for port in self._model.ports}
        names = {name: name for name in widths} | dict(ports or {})
        if unknown := names.keys() - widths.keys():
            raise ValueError(f"the core has no port {min(unknown)}; it has {', '.join(widths)}")
        self._signals = {name: self._find(instance, names[name], widths[name]) for name in widths}
        # A core without a reset starts in its seed.
        self._is_armed = not {"rst", "rst_n"} & set(self._inputs)
        self._is_asynchronous = self._model.has_asynchronous_reset
        self._settled: Sample | None = None
        self._tasks: list[cocotb.task.Task[None]] = []
        self._changed = Event()

    def _find(self, instance: object, name: str, width: int) -> Any:  # noqa: ANN401
        signal = getattr(instance, name, None)
        if signal is None:
            raise ValueError(f"{self._path} has no signal {name}; name it in `ports`")
        if len(signal) != width:
            raise ValueError(f"{self._path}.{name} has {len(signal)} bits, and the spec {width}")
        return signal

    def start(self) -> "Scoreboard":
        """From now on, a mismatch fails the test."""
        watchers = [self._notice(signal) for signal in self._signals.values()]
        self._tasks = [cocotb.start_soon(work) for work in [*watchers, self._follow()]]
        return self

    def stop(self) -> None:
        """Compares the outputs once more, and fails if no clock was compared."""
        self._cancel()
        if self.compared_clocks == 0:
            raise CheckFailed(
                f"{self._path}: nothing was compared; start the scoreboard before the reset"
            )
        if self._settled is not None:
            self._compare(self._settled)

    def __enter__(self) -> "Scoreboard":
        return self.start()

    def __exit__(
        self, kind: type[BaseException] | None, _: BaseException | None, __: TracebackType | None
    ) -> None:
        if kind is None:
            self.stop()
        else:
            self._cancel()

    def _cancel(self) -> None:
        while self._tasks:
            self._tasks.pop().cancel()

    async def _notice(self, signal: Any) -> None:  # noqa: ANN401
        # A task that waits for the `First` of them cannot be cancelled in the step of a change.
        while True:
            await signal.value_change
            self._changed.set()

    async def _follow(self) -> None:
        # Simulators differ in what an edge's callback sees, so only settled values are used.
        if not isinstance(current_gpi_trigger(), ReadOnly):
            await ReadOnly()
        while True:
            now = {name: str(it.value).translate(_WEAK) for name, it in self._signals.items()}
            before, self._settled = self._settled, now
            if before is not None and (before["clk"], now["clk"]) == ("0", "1"):
                self._clock(before)
            self._model.drive(**self._known_inputs(now))
            self._is_armed |= self._is_asynchronous and self._is_in_reset(now)
            self._changed.clear()
            await self._changed.wait()
            await ReadOnly()

    def _clock(self, before: Sample) -> None:
        if self._is_armed:
            self._compare(before)
            self.compared_clocks += not self._is_in_reset(before)
        self._model.step(**self._known_inputs(before))
        self._is_armed |= self._is_in_reset(before)

    def _known_inputs(self, sample: Sample) -> dict[str, int]:
        """An unknown bit counts as 0. If it matters, the outputs show it."""
        return {
            name: int("".join("1" if bit == "1" else "0" for bit in sample[name]), 2)
            for name in self._inputs
        }

    @staticmethod
    def _is_in_reset(sample: Sample) -> bool:
        return sample.get("rst") == "1" or sample.get("rst_n") == "0"

    def _compare(self, sample: Sample) -> None:
        # A simulated flip-flop misses a reset that is there from time 0, until the first edge.
        if self._is_asynchronous and self._is_in_reset(sample):
            return
        for name in self._outputs:
            found, expected = sample[name], getattr(self._model, name)
            if found != f"{expected:0{len(found)}b}":
                shown = f"{int(found, 2):#x}" if set(found) <= {"0", "1"} else found
                raise CheckFailed(
                    f"{self._path}: after {self.compared_clocks} clocks, at"
                    f" {get_sim_time('ns')} ns, {name} is {shown} and the model has {expected:#x}"
                )
