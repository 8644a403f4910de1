import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def examples():
    return Path(__file__).parents[2] / "examples"


@pytest.fixture
def command():
    """Runs the installed `mlca`, which is not on the PATH."""
    program = Path(sysconfig.get_path("scripts")) / "mlca"
    return lambda line, **options: subprocess.run(
        [program, *line.split()], capture_output=True, text=True, timeout=300, **options
    )


@pytest.fixture
def python():
    return lambda *arguments: subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, timeout=300
    )
