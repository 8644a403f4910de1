"""A cocotb test with a scoreboard on each of two cores. `python dither_bench.py` runs it."""

import random
import sys
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

import mlca
from mlca.scoreboard import Scoreboard

HERE = Path(__file__).parent


@cocotb.test()
async def noise_follows_the_model(dut: Any) -> None:  # noqa: ANN401
    with (
        Scoreboard(dut.left_noise, mlca.Core(HERE / "noise.toml", seed=0xC0DE)),
        Scoreboard(dut.right_noise, mlca.Core(HERE / "noise.toml", seed=0xBEEF00)),
    ):
        Clock(dut.clk, 10, "ns").start()
        dut.rst_n.value, dut.valid.value, dut.restart.value = 0, 0, 0
        await ClockCycles(dut.clk, 2)
        dut.rst_n.value = 1
        for _ in range(1000):
            dut.valid.value = random.getrandbits(1)
            dut.restart.value = random.random() < 0.02
            dut.sample.value = random.getrandbits(24)
            await RisingEdge(dut.clk)


def main() -> int:
    """The argument, if there is one, is the simulator."""
    if not (HERE / "noise.v").exists():
        mlca.Core(HERE / "noise.toml").write(HERE)
    runner = get_runner(sys.argv[1] if len(sys.argv) > 1 else "icarus")
    runner.build(sources=[HERE / "noise.v", HERE / "dither.v"], hdl_toplevel="dither", always=True)
    _, failures = get_results(runner.test(test_module="dither_bench", hdl_toplevel="dither"))
    return failures


if __name__ == "__main__":
    sys.exit(main())
