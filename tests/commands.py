import os
import subprocess
import sys


def command(*arguments, **environment):
    """Run realtime-style in a process of its own."""
    return subprocess.run(
        [sys.executable, "-m", "realtime_style", *arguments],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
    )
