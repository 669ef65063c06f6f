"""The time and peak memory of a whole process. Linux and macOS."""

import os
import subprocess
import sys
import time
from typing import NamedTuple

_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10  # in the units of ru_maxrss


class Run(NamedTuple):
    seconds: float
    megabytes: float


def measure(command: list[str], **environment: str) -> Run:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=os.environ | environment)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"this failed: {' '.join(command)}")
    return Run(time.perf_counter() - start, usage.ru_maxrss / _MEGABYTE)
