"""Running the tools that describe a build."""

import os
import subprocess
from pathlib import Path


def output_of(*command: str | Path) -> str:
    """What a command prints, untranslated. It must succeed."""
    environment = {**os.environ, "LC_ALL": "C"}
    return subprocess.check_output(command, env=environment, encoding="utf-8")
