"""A contact sheet as a browser shows it. It needs Chromium."""

import os
import subprocess
import tempfile
from pathlib import Path

from PIL import Image

import realtime_style as rs
from tools.pictures.sheets import FOLDER

_JOBS = """version = 1
meshes = ["octopus", "teapot", "shell"]
styles = ["oil", "watercolour", "ink", "clay"]
views = [{ name = "front", pitch = 15, size = "720x480" }]
"""
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--no-first-run"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        jobs, shot = Path(folder, "jobs.toml"), Path(folder, "shot.png")
        jobs.write_text(_JOBS)
        command = ["chromium", "--headless", "--hide-scrollbars", "--window-size=1200,1000"]
        command += [*_OFFLINE, f"--user-data-dir={folder}/profile", f"--screenshot={shot}"]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            command.append("--no-sandbox")
        sheet = rs.render_batch(jobs).sheet
        subprocess.run([*command, sheet.as_uri()], check=True, capture_output=True)
        Image.open(shot).convert("RGB").save(FOLDER / "batch.jpg", quality=85)
