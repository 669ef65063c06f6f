"""A mesh's skin and morph targets on the GPU, for shaders/render/guides/deform.glsl."""

from typing import Any

import moderngl
import numpy as np

from realtime_style.core.arrays import Array, Floats
from realtime_style.files.meshes.gltf.rig import Influences
from realtime_style.gpu.objects import Owner, fill_table
from realtime_style.scene.mesh import Mesh
from realtime_style.scene.pose import Pose


class Deformer(Owner):
    """Uploads a mesh's skin and morph targets, and their state in a pose.

    Everything is in textures, so joints, influences and targets have no fixed limit. Call `update`
    before the first draw.
    """

    def __init__(self, ctx: moderngl.Context, mesh: Mesh) -> None:
        super().__init__(ctx)
        self.defines = {"SKINNED": int(bool(mesh.influences)), "MORPHED": int(bool(mesh.targets))}
        self.inputs: dict[str, Any] = {"deformed_instances": len(mesh.transforms)}
        self._pose: Pose | None = None
        with self.building():
            if mesh.influences:
                self._add_skin(mesh, mesh.influences)
            if mesh.targets:
                self._add_targets(mesh)

    def update(self, pose: Pose, index: int) -> None:
        """Upload the joints and weights that `pose` has for the mesh at `index` in its scene."""
        if pose is self._pose:
            return
        if (joints := pose.joints[index]) is not None:
            fill_table(self.inputs["joint_rows"], joints[..., :3, :])
        if (weights := pose.weights[index]) is not None:
            fill_table(self.inputs["active_targets"], self._active_first(weights))
        self._pose = pose

    def _add_skin(self, mesh: Mesh, influences: Influences) -> None:
        pairs = np.stack([influences.joints, influences.weights], axis=-1, dtype=np.float32)
        pairs = np.pad(pairs, ((0, 0), (0, pairs.shape[1] % 2), (0, 0)))  # two in a texel
        self.inputs |= {
            "influences": fill_table(self.table(pairs.size // 4, 4, "f4"), pairs),
            "influence_texels": pairs.shape[1] // 2,
            "joint_rows": self.table(len(mesh.transforms) * mesh.joint_count * 3, 4, "f4"),
            "joint_count": mesh.joint_count,
        }

    def _add_targets(self, mesh: Mesh) -> None:
        offsets = np.concatenate([target.offsets for target in mesh.targets])
        firsts, counts = np.array(
            [(target.first, len(target.offsets)) for target in mesh.targets]
        ).T
        self._runs = np.column_stack([firsts, counts, counts.cumsum() - counts])
        self.inputs |= {
            "target_offsets": fill_table(self.table(2 * len(offsets), 3, "f4"), offsets),
            "active_targets": self.table(len(mesh.transforms) * len(mesh.targets), 4, "u4"),
            "target_count": len(mesh.targets),
        }

    def _active_first(self, weights: Floats) -> Array:
        """Each instance's morph targets, heaviest first, as the shader stops at a zero weight."""
        weights = weights.astype(np.float32)
        order = np.argsort(-np.abs(weights), axis=1, kind="stable")
        bits = np.take_along_axis(weights, order, axis=1).view(np.uint32)
        return np.dstack([self._runs[order], bits])
