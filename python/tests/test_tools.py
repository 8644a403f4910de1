"""`verify` and `period` with the tools of the extra `tools`, and Ctrl-C."""

import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import mlca


def test_the_main_job_needs_only_a_compiler(command, tmp_path):
    (tmp_path / "bin").mkdir()
    for program in ["g++", "as", "ld"]:
        (tmp_path / "bin" / program).symlink_to(shutil.which(program))
    alone = {"PATH": str(tmp_path / "bin"), "HOME": os.environ.get("HOME", str(tmp_path))}
    ran = command("gen --poly x^32+x^22+x^2+x+1 --name tpg --verify", env=alone)
    assert "pass: period 2^32 - 1 = 4294967295, proved" in ran.stdout, ran.stderr


def test_verify_returns_a_pass_and_raises_a_failure():
    rtl, spec = mlca.Core(width=10, name="ten", seed_parameter=True).write("out")
    passed = mlca.verify(spec)
    assert (passed.evidence, passed.period) == ("walked", 1023)
    with pytest.raises(ValueError, match="lock-up"):
        mlca.verify(spec, mlca.Rtl(rtl, param={"SEED": 0}))
    rtl.write_text(rtl.read_text().replace(" ^ ", " | ", 1))
    with pytest.raises(mlca.CheckFailed):
        mlca.verify(spec, depth="quick")


def test_the_period_of_anybodys_rtl(examples):
    found = mlca.period(examples / "period/lfsr.v")
    assert (found.period, found.maximal) == (2**16 - 1, "yes")
    with pytest.raises(mlca.CheckFailed, match="= 255") as failure:
        mlca.period(examples / "period/lfsr.v", expect=255)
    assert failure.value.report["period"] == "65535"


def test_a_missing_tool_is_not_a_failure(monkeypatch):
    _, spec = mlca.Core(width=4).write(".")
    monkeypatch.setenv("MLCA_VERILATOR", "nowhere")
    with pytest.raises(mlca.NotEstablished, match="not a program"):
        mlca.verify(spec)


def test_the_self_test_example_passes_and_an_edited_wrapper_fails(examples, python):
    script, design = examples / "python/self_test.py", examples / "bist/accumulator.v"
    ran = python(script, design, "--patterns", "20", "--reseed")
    assert "\npass: " in ran.stdout, ran.stderr
    wrapper = Path("out/self_test.v")
    wrapper.write_text(wrapper.read_text().replace(" ^ ", " | "))
    with pytest.raises(mlca.CheckFailed) as failure:
        mlca.verify("out/self_test.toml")
    assert failure.value.report["ok"] is False


def test_the_doctor_tells_a_missing_tool(monkeypatch):
    monkeypatch.setenv("MLCA_VERILATOR", "nowhere")
    usable = {tool.name: tool.is_usable for tool in mlca.doctor().tools}
    assert (usable["Yosys"], usable["Verilator"]) == (True, False)


def test_the_docs_examples_run(examples):
    shutil.copytree(examples, "examples")
    page = (examples.parent / "docs/python.md").read_text()
    blocks = [it for it in re.findall(r"```python\n(.*?)```", page, re.S) if "cocotb" not in it]
    assert len(blocks) > 1
    exec("".join(blocks), {})


INTERRUPTED = """
import mlca, os, threading, time
rtl, spec = mlca.Core(width=36).write(".")
# This thread gets to print only if the call has released the GIL.
threading.Timer(DELAY, lambda: print("running", flush=True)).start()
try:
    CALL
except KeyboardInterrupt:
    # No work may go on, in a thread or in a tool.
    deadline, busy = time.monotonic() + 60, 1
    while busy > 0.02 or os.listdir(os.environ["TMPDIR"]):
        assert time.monotonic() < deadline
        before = time.process_time()
        time.sleep(0.3)
        busy = time.process_time() - before
    print("stopped", mlca.Automaton(width=5).period, flush=True)
"""


@pytest.mark.parametrize(
    ("call", "delay"),
    [
        ("mlca.verify(spec, depth='exhaustive')", 3),
        ("mlca.grade('c.bench', 2**32)", 0.5),
        ("mlca.bist('c.bench', name='t', patterns=2**32)", 0.5),
        ("list(mlca.Search.nonlinear(22))", 0.5),
    ],
)
def test_a_long_call_lets_other_threads_run_and_stops_on_ctrl_c(call, delay):
    Path("c.bench").write_text("INPUT(a)\nOUTPUT(y)\nn = NOT(a)\ny = OR(a, n)")
    Path("scratch").mkdir()
    with subprocess.Popen(
        [sys.executable, "-c", INTERRUPTED.replace("CALL", call).replace("DELAY", str(delay))],
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"TMPDIR": str(Path("scratch").absolute())},
        # A job in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        try:
            assert child.stdout.readline() == "running\n"
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=90)[0] == "stopped 31\n"
        finally:
            child.kill()


def test_an_undefined_module_is_named_unless_it_is_declared():
    Path("c.v").write_text(
        "module c (input a, output y); wire p; box u (a, p); assign y = a & p; endmodule"
    )
    report = mlca.grade_report("c.v", patterns=9)
    assert "`box` is undefined" in report.warnings[0]
    assert report.untested_percent == 66.66
    for declared in (
        mlca.grade_report("c.v", patterns=9, black_boxes=["b*"]),
        mlca.bist("c.v", name="t", patterns=9, black_boxes=["b*"]),
    ):
        assert "undefined" not in "".join(declared.warnings)
