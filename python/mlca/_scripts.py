"""Where pip put the commands of this package, and those of its extra `tools`."""

import sysconfig
from pathlib import Path


def folder() -> str:
    """That of `pip install --user` if the package is there, and else the environment's."""
    user = sysconfig.get_paths(sysconfig.get_preferred_scheme("user"))
    is_users = Path(__file__).is_relative_to(user["platlib"])
    return user["scripts"] if is_users else sysconfig.get_path("scripts")
