from pathlib import Path

import numpy as np
import trimesh
from PIL import Image

import realtime_style as rs

TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


def write(path, content):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def sphere_picture(path, seed=0):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(np.random.default_rng(seed).integers(0, 256, (32, 32, 3), np.uint8)).save(path)


def write_inputs():
    """Two models and a style, in the working folder."""
    write("models/a.obj", TETRAHEDRON)
    write("models/b.STL", trimesh.creation.torus(1, 0.4).export(file_type="stl"))
    sphere_picture("spheres/noise.png")


def job_file(text="", meshes='"models"', styles='"spheres/noise.png"'):
    head = f'version = 1\nmeshes = [{meshes}]\nstyles = [{styles}]\nsize = "64x48"\n'
    return write("jobs.toml", head + text)


def named(report, status=None):
    jobs = [job for job in report.jobs if status in (None, job.status)]
    return [job.output.relative_to(report.sheet.parent).as_posix() for job in jobs]


def planned(*arguments, **keywords):
    return named(rs.render_batch(job_file(*arguments, **keywords), dry_run=True))


def outputs(folder="renders"):
    """The bytes of every picture and video, and of any litter."""
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    bookkeeping = {"records", "lock", "in-progress", "index.html"}
    return {
        file.relative_to(folder).as_posix(): file.read_bytes()
        for file in files
        if not bookkeeping & {file.name, file.parent.name}
    }
