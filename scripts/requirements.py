"""Prints what pyproject.toml requires, one to a line, so that pip can install it without polystate.

Each argument is an extra, "package" or "build". With --oldest, every lower bound becomes a pin.
"""

import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

SETTINGS = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))
GROUPS = SETTINGS["project"]["optional-dependencies"] | {
    "package": SETTINGS["project"]["dependencies"],
    "build": SETTINGS["build-system"]["requires"],
}


def requirements(groups: list[str]) -> Iterator[str]:
    for group in groups:
        for line in GROUPS[group]:
            own = re.fullmatch(r"polystate\[(.*)\]", line)
            yield from requirements(own[1].split(",")) if own else [line]


if __name__ == "__main__":
    for line in requirements([word for word in sys.argv[1:] if word != "--oldest"]):
        print(line.replace(">=", "==") if "--oldest" in sys.argv else line)
