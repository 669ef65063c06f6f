"""`--preset`, as a source of values for the flags that were not given."""

from dataclasses import asdict

from cyclopts import ArgumentCollection, Token

from realtime_style.cli.options import VERBATIM
from realtime_style.files.tracking import record_inputs
from realtime_style.jobs.presets import load_preset


def fill_from_preset(arguments: ArgumentCollection) -> None:
    """Runs before any default is filled in, so a flag wins even where it repeats its default."""
    values: dict[str, object] = {}
    if given := arguments["--preset"].tokens:
        preset = load_preset(given[-1].value)
        record_inputs(preset)  # Its pictures are safe even where a flag overrides them.
        values = asdict(preset.settings)
        if not arguments["--style"].tokens:  # these belong to the preset's own image
            values["style"] = preset.style
            values["circle"] = preset.circle and ",".join(map(repr, preset.circle))
            values["template"] = preset.template
        values["segments"] = preset.segments
        if all(it.value == preset.segments for it in arguments["--segments"].tokens):
            arguments["--segment-style"].tokens[:0] = [
                Token(keyword="--segment-style", value=f"{name}{VERBATIM}{style}", source="preset")
                for name, style in preset.segment_styles.items()
            ]
    for name, value in values.items():
        flag = f"--{name.replace('_', '-')}"
        if not arguments[flag].tokens and value is not None:
            arguments[flag].append(Token(keyword=flag, value=str(value), source="preset"))
    # To a flag that takes text, none is only a word.
    for flag in ("--background", "--grain", "--circle", "--template"):
        if [it.value for it in arguments[flag].tokens] == ["none"]:
            arguments[flag].tokens.clear()
