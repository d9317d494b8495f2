"""Makes an unpacked wheel from maturin stand alone: `python3 scripts/bundle FOLDER`, in the project's root.

Installed, the wheel then gives `bin/wptsmith`, a launcher, and `libexec/wptsmith/`, with the binary and its libraries.
"""

import shutil
import sys
from pathlib import Path

import libraries
import notices
from commands import output_of

EXECUTABLE = 0o755


def move_behind_launcher(data: Path) -> Path:
    """Puts the launcher in the binary's place, and returns the binary's new path."""
    command = data / "scripts/wptsmith"
    binary = data / "data/libexec/wptsmith/wptsmith"
    binary.parent.mkdir(parents=True)
    command.rename(binary)
    shutil.copyfile(Path(__file__).with_name("launcher"), command)
    command.chmod(EXECUTABLE)
    binary.chmod(EXECUTABLE)
    return binary


def tag_as_manylinux(description: Path, glibc: tuple[int, int]) -> None:
    """Names the oldest glibc that will do, so that pip refuses the wheel on other systems."""
    major, minor = glibc
    text = description.read_text(encoding="utf-8")
    description.write_text(text.replace("-linux_", f"-manylinux_{major}_{minor}_"), encoding="utf-8")


def main(wheel: Path) -> None:
    [data] = wheel.glob("*.data")
    [information] = wheel.glob("*.dist-info")
    binary = move_behind_launcher(data)
    output_of("strip", binary)

    needed = libraries.needed_by(binary)
    libraries.copy_beside(binary, needed)
    notices.write(information / "licenses", needed)
    tag_as_manylinux(information / "WHEEL", libraries.oldest_glibc(list(binary.parent.iterdir())))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
