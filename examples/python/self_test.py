"""Wraps a design in a self-test and verifies the wrapper, without the `mlca` command.

The design is picorv32, from `pip install pythondata-cpu-picorv32`, unless you name another.
"""

import argparse
from importlib.resources import files
from pathlib import Path

import mlca


def picorv32() -> mlca.Rtl:
    source = files("pythondata_cpu_picorv32") / "verilog" / "picorv32.v"
    return mlca.Rtl(str(source), top="picorv32")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rtl", nargs="*", type=Path, help="the design's files")
    parser.add_argument("--patterns", type=int, default=1000, help="random patterns to apply")
    parser.add_argument("--reseed", action="store_true", help="add seeds for the faults they miss")
    parser.add_argument("--folder", type=Path, default=Path("out"), help="where to write")
    arguments = parser.parse_args()

    test = mlca.bist(
        mlca.Rtl(*arguments.rtl) if arguments.rtl else picorv32(),
        name="self_test",
        folder=arguments.folder,
        patterns=arguments.patterns,
        reseed=arguments.reseed,
    )
    print(f"wrote {test.files[0]}: signature {test.signature:#x} after {test.clocks} clocks")
    print(f"it detects {test.coverage.detected} of {test.coverage.faults} faults")
    for warning in test.warnings:
        print(f"warning: {warning}")

    # This reads the wrapper from disk, and raises mlca.CheckFailed unless it passes.
    verification = mlca.verify(arguments.folder / "self_test.toml")
    for check, finding in verification.checks:
        print(f"{check}: {finding}")
    for limit in verification.not_shown:
        print(f"not shown: {limit}")
    print(f"pass: {verification.evidence}")


if __name__ == "__main__":
    main()
