"""The `realtime-style` command. Each subcommand is a thin layer over a public function."""

import os
import signal
import sys
import warnings
from collections.abc import Sequence
from importlib.metadata import version

from cyclopts import App, CycloptsError

from realtime_style.cli import (
    augmenting,
    batching,
    ebsynth,
    machine,
    photos,
    portraits,
    preparing,
    rendering,
    repainting,
    synthesis,
    viewing,
)
from realtime_style.cli.presets import fill_from_preset
from realtime_style.cli.progress import printable
from realtime_style.errors import StyleError, StyleWarning, cause_of
from realtime_style.files.tracking import tracks_files

NAME = "realtime-style"

# How a render farm and a closed terminal stop a job. Windows has only the first.
_STOPS = [getattr(signal, it) for it in ("SIGTERM", "SIGHUP") if hasattr(signal, it)]

app = App(
    name=NAME,
    help="Paint one sphere, and any 3D model looks painted that way.",
    version=lambda: version(NAME),
    result_action="return_value",
)
app.command(viewing.view, sort_key=0, config=fill_from_preset)
app.command(rendering.render, sort_key=1, config=fill_from_preset)
app.command(rendering.turntable, sort_key=2, config=fill_from_preset)
app.command(preparing.template, sort_key=3)
app.command(preparing.segments, sort_key=4)
app.command(synthesis.synth, sort_key=5)
app.command(portraits.portrait, sort_key=6)
app.command(photos.transfer, sort_key=7)
app.command(augmenting.augment, sort_key=8)
app.command(repainting.paint, sort_key=9)
app.command(repainting.strokes, sort_key=10)
app.command(batching.batch, sort_key=11)
app.command(machine.info, sort_key=90)
app.command(machine.bench, sort_key=91)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    # Unwinding removes the partial output. Under nohup, SIGHUP stays ignored.
    previous = {
        it: signal.signal(it, lambda number, _: sys.exit(128 + number))
        for it in _STOPS
        if signal.getsignal(it) != signal.SIG_IGN
    }
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the libraries' own mean nothing to a user
            warnings.simplefilter("default", StyleWarning)
            warnings.showwarning = lambda message, *_: _say(f"warning: {message}")
            words = list(sys.argv[1:] if arguments is None else arguments)
            if words[:1] == ["synth"]:
                words = ebsynth.translate(words)
            command, bound, _ = app.parse_args(words, print_error=False, exit_on_error=False)
            if command is not viewing.view:  # It may save a look over the preset that it opened.
                command = tracks_files(command)
            command(*bound.args, **bound.kwargs)
            print(end="", flush=True)  # here, where a closed pipe is handled
    except (StyleError, CycloptsError) as error:
        _say(f"error: {cause_of(error)}")
        return 2
    except MemoryError:
        _say("error: out of memory; try a smaller size, picture or model")
        return 2
    except BrokenPipeError:  # as after `| head`; Python would complain again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        _say("interrupted")
        return 130
    finally:
        for stop, handler in previous.items():
            signal.signal(stop, handler)
    return 0


def _say(message: str) -> None:
    print(f"{NAME}: {printable(message)}", file=sys.stderr)
