"""A mesh's skin and morph targets on the GPU, for shaders/render/guides/deform.glsl."""

from typing import Any

import moderngl
import numpy as np

from realtime_style.core.arrays import Array, Floats, starts_of
from realtime_style.files.meshes.gltf.rig import Influences
from realtime_style.gpu.objects import Owner, fill_table, write_table
from realtime_style.scene.mesh import Mesh
from realtime_style.scene.morphs import MorphTarget
from realtime_style.scene.pose import Pose


class Deformer(Owner):
    """Uploads a mesh's skin and morph targets, and their state in a pose.

    Everything is in textures, so joints, influences and targets have no fixed limit. Call `update`
    before reading `inputs`. If `updated`, there is one more target, of weight 1, for `set_offsets`.
    """

    def __init__(self, ctx: moderngl.Context, mesh: Mesh, *, updated: bool = False) -> None:
        super().__init__(ctx)
        self._updated, targets = updated, mesh.targets
        if updated:  # It comes first, so that it can be written without the others.
            targets = [MorphTarget(-1, 0, np.zeros((len(mesh.positions), 2, 3), "f4")), *targets]
        self.defines = {"SKINNED": int(bool(mesh.influences)), "MORPHED": int(bool(targets))}
        self.inputs: dict[str, Any] = {}
        self._pose: Pose | None = None
        self._posed = self.keep(Owner(ctx))  # the tables that hold poses
        self._capacity = 0  # of those tables, in instances
        with self.building():
            if mesh.influences:
                self._add_skin(mesh, mesh.influences)
            if targets:
                self._add_targets(targets)
            if updated and not mesh.deforms:  # No pose will come.
                self._set_weights(np.zeros((1, 0)))

    def update(self, pose: Pose, index: int) -> None:
        """Upload the joints and weights of the mesh at `index`, for each of the pose's times."""
        if pose is self._pose:
            return
        self._pose = None
        if (joints := pose.joints[index]) is not None:
            self._reserve(joints.shape[0] * joints.shape[1])
            fill_table(self.inputs["joint_rows"], joints[..., :3, :])
        if (weights := pose.weights[index]) is not None:
            self._set_weights(weights.reshape(-1, weights.shape[2]))
        elif self._updated:
            self._set_weights(np.zeros((self.inputs["deformed_instances"], 0)))
        self._pose = pose

    def set_offsets(self, offsets: Floats) -> None:
        """Upload what a vertex update adds to each position and normal."""
        write_table(self.inputs["target_offsets"], offsets)

    def _set_weights(self, weights: Floats) -> None:
        """Upload a row of weights for each instance."""
        self._reserve(len(weights))
        if self._updated:
            weights = np.column_stack([np.ones(len(weights)), weights])
        fill_table(self.inputs["active_targets"], self._active_first(weights))

    def _reserve(self, instances: int) -> None:
        """Make the tables hold poses for this many instances. They never shrink."""
        inputs = self.inputs
        inputs["deformed_instances"] = instances
        if instances <= self._capacity:
            return
        self._posed.release()
        self._capacity = 0
        if joints := inputs.get("joint_count"):
            inputs["joint_rows"] = self._posed.table(instances * joints * 3, 4, "f4")
        if targets := inputs.get("target_count"):
            inputs["active_targets"] = self._posed.table(instances * targets, 4, "u4")
        self._capacity = instances

    def _add_skin(self, mesh: Mesh, influences: Influences) -> None:
        pairs = np.stack([influences.joints, influences.weights], axis=-1, dtype=np.float32)
        pairs = np.pad(pairs, ((0, 0), (0, pairs.shape[1] % 2), (0, 0)))  # two in a texel
        self.inputs |= {
            "influences": fill_table(self.table(pairs.size // 4, 4, "f4"), pairs),
            "influence_texels": pairs.shape[1] // 2,
            "joint_count": mesh.joint_count,
        }

    def _add_targets(self, targets: list[MorphTarget]) -> None:
        offsets = np.concatenate([target.offsets for target in targets])
        firsts, counts = np.array([(target.first, len(target.offsets)) for target in targets]).T
        self._runs = np.column_stack([firsts, counts, starts_of(counts)])
        self.inputs |= {
            "target_offsets": fill_table(self.table(2 * len(offsets), 3, "f4"), offsets),
            "target_count": len(targets),
        }

    def _active_first(self, weights: Floats) -> Array:
        """Each instance's morph targets, heaviest first, as the shader stops at a zero weight."""
        weights = weights.astype(np.float32)
        order = np.argsort(-np.abs(weights), axis=1, kind="stable")
        bits = np.take_along_axis(weights, order, axis=1).view(np.uint32)
        return np.dstack([self._runs[order], bits])
