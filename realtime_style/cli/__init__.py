"""The `realtime-style` command. Each subcommand is a thin layer over a public function.

This module imports next to nothing, so that Ctrl-C is handled while the rest is being imported.
"""

import os
import signal
import sys
import warnings
from collections.abc import Sequence

from realtime_style.core.errors import StyleError, StyleWarning, cause_of

NAME = "realtime-style"

# Ctrl-C, a render farm and a closed terminal stop a job with these. Windows lacks the last.
_STOPS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]
_CONTROL_CODES = {code: f"\\x{code:02x}" for code in (*range(0x20), *range(0x7F, 0xA0))}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    received: list[BaseException] = []

    def stop(number: int, _: object) -> None:  # Unwinding removes the partial output.
        error = KeyboardInterrupt() if number == signal.SIGINT else SystemExit(128 + number)
        received.append(error)
        raise error

    previous = {
        number: signal.signal(number, stop)
        for number in _STOPS
        if signal.getsignal(number) != signal.SIG_IGN  # Under nohup, SIGHUP stays ignored.
    }
    try:
        try:
            _run(sys.argv[1:] if arguments is None else arguments)
        except Exception:
            if received:  # An extension module that is interrupted raises an ImportError instead.
                raise received[0] from None
            raise
    except StyleError as error:
        _say(f"error: {cause_of(error)}")
        return 2
    except MemoryError:
        _say("error: out of memory; try a smaller size, picture or model")
        return 2
    except BrokenPipeError:  # The reader of a pipe, such as `head`, has stopped.
        discard_output()
        return 141
    except KeyboardInterrupt:
        _say("interrupted")
        return 130
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
    return 0


def discard_output() -> None:
    """Discard all further output, so that a closed pipe raises no more errors, even at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def printable(text: str) -> str:
    """`text` with control codes, and letters that the terminal's encoding lacks, escaped."""
    encoding = sys.stdout.encoding or "utf-8"
    return text.translate(_CONTROL_CODES).encode(encoding, "backslashreplace").decode(encoding)


def _run(arguments: Sequence[str]) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The libraries' warnings mean nothing to a user.
        warnings.simplefilter("default", StyleWarning)
        warnings.showwarning = lambda message, *_: _say(f"warning: {message}")
        from realtime_style.cli.commands import run_command

        run_command(arguments)
        print(end="", flush=True)  # Flush now, while `main` can handle a closed pipe.


def _say(message: str) -> None:
    print(f"{NAME}: {printable(message)}", file=sys.stderr)
