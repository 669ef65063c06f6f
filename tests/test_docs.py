import dataclasses
import re
from pathlib import Path

import pytest

import realtime_style as rs

ROOT = Path(__file__).parent.parent
PAGES = {it.name: it.read_text("utf-8") for it in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}


@pytest.mark.parametrize(
    ("page", "output"),
    [
        ("README.md", "octopus.png"),
        ("api.md", "teapot.webp"),
        ("painting.md", "turned.png"),
        ("segments.md", "tea.png"),
    ],
)
def test_the_python_examples_run(page, output, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in re.findall(r"```python\n(.*?)```", PAGES[page], re.DOTALL):
        exec(example, {})
    assert (tmp_path / output).stat().st_size > 10_000


def test_the_job_files_and_the_batch_example_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first, grouped = re.findall(r"```toml\n(.*?)```", PAGES["batch.md"], re.DOTALL)
    Path("jobs.toml").write_text(re.sub(r'"\d+x\d+"', '"32x24"', first))
    exec(re.search(r"```python\n(.*?)```", PAGES["batch.md"], re.DOTALL)[1], {})
    named = re.findall(r"`(renders/.*?)`", PAGES["batch.md"])
    assert len(named) == 3 and all(Path(it).is_file() for it in named)
    Path("models").mkdir()
    for name in ("models/a.glb", "models/b.stl"):
        Path(name).touch()
    Path("jobs.toml").write_text(grouped)
    views = [it.view for it in rs.render_batch("jobs.toml", dry_run=True).jobs]
    assert views == ["front", "pitch30", "top"]


def test_every_link_leads_somewhere():
    for name, text in PAGES.items():
        folder = ROOT if name == "README.md" else ROOT / "docs"
        for path, heading in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            target = folder / (path or name)
            assert target.exists(), f"{name}: {path}"
            if heading:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                assert heading in [it.lower().replace(" ", "-") for it in headings], name


def test_every_public_name_and_setting_is_in_the_manual():
    assert [name for name in rs.__all__ if f"`{name}" not in PAGES["api.md"]] == []
    pages = {"settings": rs.BlitSettings, "patchmatch": rs.SynthSettings}
    pages |= {"transfer": rs.TransferSettings, "augment": rs.AugmentSettings}
    pages |= {"paint": rs.PaintSettings, "strokes": rs.StrokeSettings}
    for page, settings in pages.items():
        for field in dataclasses.fields(settings):
            assert f"| `{field.name}` |" in PAGES[f"{page}.md"]
