"""The files that a model's colours lack. Finding out decodes every texture."""

import warnings
from collections.abc import Iterable

from realtime_style.core.errors import StyleWarning
from realtime_style.files.meshes.materials import Absence
from realtime_style.files.meshes.references import OUTSIDE
from realtime_style.scene.mesh import Mesh


def absence_of(meshes: Iterable[Mesh]) -> Absence | None:
    """All that are absent for one reason, as one."""
    absent = sorted({it for mesh in meshes if (it := mesh.material.absence)})
    if not absent:
        return None
    first = max(absent, key=lambda it: it.reason == OUTSIDE)  # since a flag mends that
    others = ", ".join(it.name for it in absent if it.reason == first.reason and it != first)
    return first._replace(name=f"{first.name} (and {others})") if others else first


def warn_of_absence(model: str, meshes: Iterable[Mesh]) -> None:
    if absent := absence_of(meshes):
        message = f"{model}: drawn without {absent.name}, which {absent.reason}"
        warnings.warn(message, StyleWarning, stacklevel=3)
