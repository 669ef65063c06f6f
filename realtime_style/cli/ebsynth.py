"""EbSynth's command lines, as flags of `synth`."""

import warnings
from collections.abc import Sequence

from realtime_style.core.errors import SettingsError, StyleWarning

_VALUED = {
    "-style": "--style",
    "-output": "--output",
    "-uniformity": "--uniformity",
    "-patchsize": "--patch-size",
    "-pyramidlevels": "--pyramid-levels",
    "-searchvoteiters": "--iterations",
    "-patchmatchiters": "--search-steps",
    "-stopthreshold": "--stop-threshold",
}
_COUNTS = dict.fromkeys([*_VALUED, "-weight", "-backend"], 1) | {"-guide": 2, "-extrapass3x3": 0}


def translate(arguments: Sequence[str]) -> list[str]:
    """Rewrite EbSynth's flags, and keep the rest. As there, the last of a repeated flag wins."""
    if not _COUNTS.keys() & set(arguments):
        return list(arguments)
    named = any(word.startswith(("--output", "-o")) and word != "-output" for word in arguments)
    values = {} if named else {"--output": "output.png"}
    # The next -weight applies to `subject`. If that has one already, it is at `kept[weighted]`.
    words, subject, weighted = list(arguments), None, None
    kept: list[str] = []
    while words:
        flag = words.pop(0)
        given = _take(flag, words)
        if flag in ("-style", "--style", "-guide", "--guide"):
            subject, weighted = flag.lstrip("-"), None
        if flag == "-style":
            values.pop("--style-weight", None)
        if flag in _VALUED:
            values[_VALUED[flag]] = given[0]
        elif flag == "-weight" and subject == "style":
            values["--style-weight"] = given[0]
        elif flag == "-weight" and weighted is not None:
            kept[weighted] = f"--weight={given[0]}"
        elif flag == "-weight":
            weighted = len(kept)
            kept.append(f"--weight={given[0]}")
        elif flag == "-guide":
            kept += ["--guide", *given]
        elif flag == "-extrapass3x3":
            values["--extra-pass"] = "true"
        elif flag == "-backend":
            warnings.warn("-backend has no effect here; --device chooses a GPU", StyleWarning, 2)
        else:
            kept.append(flag)
    return kept + [f"{flag}={value}" for flag, value in values.items()]


def _take(flag: str, words: list[str]) -> list[str]:
    """Remove the values of `flag` from the start of `words`, and return them."""
    count = _COUNTS.get(flag, 0)
    taken, words[:] = words[:count], words[count:]
    if len(taken) < count or _COUNTS.keys() & set(taken):
        raise SettingsError(f"{flag} takes {'a SOURCE and a TARGET' if count == 2 else 'a value'}")
    return taken
