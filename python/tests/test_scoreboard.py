"""The cocotb example in Icarus, as it is and with planted faults."""

import shutil
from pathlib import Path

import pytest

import mlca


@pytest.fixture
def run_edited(examples, python, monkeypatch):
    # cocotb's runner behaves otherwise inside pytest.
    monkeypatch.delenv("PYTEST_CURRENT_TEST", raising=False)
    shutil.copytree(examples / "cocotb", ".", dirs_exist_ok=True)
    mlca.Core("noise.toml").write(".")

    def run(*edits):
        for name, old, new in edits:
            text = Path(name).read_text()
            assert old in text
            Path(name).write_text(text.replace(old, new))
        return python("dither_bench.py")

    return run


def test_the_example_passes(run_edited):
    ran = run_edited()
    assert ran.returncode == 0, ran.stdout + ran.stderr
    assert "PASS=1" in ran.stdout


PULSE = (
    "dither_bench.py",
    "            await RisingEdge(dut.clk)\n",
    "            await RisingEdge(dut.clk)\n"
    "            for level in [1, 0, 1] * (random.random() < 0.05):\n"
    "                dut.rst_n.value = level\n"
    "                await cocotb.triggers.Timer(1, 'ns')\n",
)


def test_a_reset_between_edges_is_followed(run_edited):
    assert run_edited(PULSE).returncode == 0


@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ([("noise.v", "step[7] = ", "step[7] = &state_q[3:0] ^ ")], "and the model has"),
        ([("dither.v", "24'hbeef00", "24'hbeef01")], "dither.right_noise: after 0 clocks"),
        ([("dither.v", ".en(valid), .state(left", ".en(1'bx), .state(left")], "X"),
        ([PULSE, ("noise.v", " or negedge rst_n", "")], "and the model has"),
        ([("dither.v", ".rst_n(rst_n), .load(1", ".rst_n(1'b1), .load(1")], "nothing was compared"),
        ([("noise.toml", "24", "25")], "has 24 bits, and the spec 25"),
    ],
)
def test_a_planted_fault_fails_the_test(run_edited, edits, words):
    ran = run_edited(*edits)
    assert ran.returncode != 0
    assert words in ran.stdout, ran.stdout
