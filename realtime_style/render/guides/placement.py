"""From the copies that show in a frame to draw calls, with one for each mesh of each group.

A frame may hold hundreds of scenes, so the instances of all are worked out in the same arrays.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from realtime_style.core.arrays import Array, Floats, Ints, Mask, starts_of
from realtime_style.gpu.uploads import Uploads
from realtime_style.render.guides.geometry import INSTANCE, Draw, UploadedScene, uploaded_scene
from realtime_style.scene.copies import Copies
from realtime_style.scene.pose import Pose
from realtime_style.scene.scene import SceneContents
from realtime_style.scene.shot import UnitSpace

_NEXT, _AFTER_NEXT = np.array([1, 2, 0]), np.array([2, 0, 1])  # the axes of a cross product


def place_copies(
    uploads: Uploads,
    scenes: Sequence[SceneContents],
    copies: Copies,
    groups: Ints,
    space: UnitSpace,
) -> dict[int, list[Draw]]:
    """The draws of each group. `scenes` has an entry for each model, and `groups` for each copy."""
    if not len(copies):
        return {}
    # A batch is the copies of one scene in one group.
    batches: dict[tuple[int, SceneContents], int] = {}
    counts = np.bincount(copies.model)
    (models,) = counts.nonzero()
    counts = counts[models]
    keys = zip(
        groups[starts_of(counts)].tolist(), map(scenes.__getitem__, models.tolist()), strict=True
    )
    batch_of = np.array([batches.setdefault(key, len(batches)) for key in keys]).repeat(counts)
    uploaded = [uploaded_scene(uploads, scene) for _, scene in batches]

    # A lone scene that stands still keeps its draws, however many instances it has.
    state = None
    if len(copies) == 1 and (lone := scenes[models[0]]).player is None:
        state = space, int(copies.first_id[0]), copies.matrices.tobytes(), lone.updates.current
    if state is not None and uploaded[0].latest[0] == state:
        return {int(groups[0]): uploaded[0].latest[1]}

    poses = {
        batch: scene.player.pose_each(copies.time[batch_of == batch])
        for (_, scene), batch in batches.items()
        if scene.player is not None
    }
    world, ids, sizes = _instances(uploaded, poses, copies, batch_of)
    x, y, z = space.center
    to_unit = np.array([(1, 0, 0, -x), (0, 1, 0, -y), (0, 0, 1, -z)]) / space.radius
    instances, mirrored = _packed(to_unit @ world, ids)
    data, ends = memoryview(instances.tobytes()), (sizes.cumsum() * INSTANCE.itemsize).tolist()
    any_mirrored = np.logical_or.reduceat(mirrored, starts_of(sizes)).tolist()
    spans = zip([0, *ends], ends, sizes.tolist(), any_mirrored, strict=False)

    draws: dict[int, list[Draw]] = defaultdict(list)
    for ((group, contents), batch), scene in zip(batches.items(), uploaded, strict=True):
        own, pose, updates = draws[group], poses.get(batch), contents.updates.current
        for mesh in scene.meshes:
            start, end, count, flipped = next(spans)
            update = updates.get(mesh.index)  # It may have turned a solid inside out.
            cullable = mesh.solid and not flipped and update is None
            own.append(Draw(mesh, data[start:end], count, cullable, pose, update))
    if state is not None:
        uploaded[0].latest = state, draws[int(groups[0])]
    return draws


def _instances(
    scenes: list[UploadedScene], poses: dict[int, Pose], copies: Copies, batch_of: Ints
) -> tuple[Floats, Ints, Ints]:
    """Each instance's world matrix and segment id, and how many instances each draw has.

    They are in order of batch, then mesh, then copy, and then the mesh's own instances.
    """
    mesh_sizes = np.array([mesh.objects for scene in scenes for mesh in scene.meshes])
    objects = np.array([scene.objects for scene in scenes])
    each_copy = objects[batch_of]
    copy = np.arange(len(copies)).repeat(each_copy)
    own = np.arange(len(copy)) - starts_of(each_copy)[copy]  # the object's index in its scene
    listed = starts_of(objects)[batch_of[copy]] + own  # its index among those of all batches
    draw = np.arange(len(mesh_sizes)).repeat(mesh_sizes)[listed]
    order = draw.argsort(kind="stable")
    copy, own, listed, sizes = copy[order], own[order], listed[order], np.bincount(draw)

    placed = np.concatenate([scene.transforms for scene in scenes])[listed]
    first_instance = starts_of(sizes)
    for batch, pose in poses.items():
        first_draw = sum(len(scene.meshes) for scene in scenes[:batch])
        for index, posed in enumerate(pose.transforms, first_draw):
            if posed is not None:
                span = placed[first_instance[index] : first_instance[index] + sizes[index]]
                span.reshape(-1, *posed.shape[1:])[:] = posed
    matrix = starts_of(copies.matrix_count)[copy] + own * (copies.matrix_count[copy] > 1)
    ids = copies.first_id[copy] + np.concatenate([scene.ids for scene in scenes])[listed]
    return copies.matrices[matrix] @ placed, ids, sizes


def _packed(to_unit: Floats, ids: Ints) -> tuple[Array, Mask]:
    """Instances as the GPU takes them, from a 3x4 matrix each, and whether each is mirrored."""
    columns = np.ascontiguousarray(to_unit.T)  # NumPy is quickest with the instances last.
    # The cofactor matrix transforms normals under any scale, and mirrors them with the winding.
    first, second = columns[_NEXT], columns[_AFTER_NEXT]
    cofactors = first[:, _NEXT] * second[:, _AFTER_NEXT] - first[:, _AFTER_NEXT] * second[:, _NEXT]
    largest = np.maximum(np.abs(cofactors).max(axis=(0, 1)), 1e-300)
    instances = np.empty(len(ids), INSTANCE)
    instances["to_unit"] = to_unit.mT
    instances["normal_to_unit"] = (cofactors / largest).transpose(2, 0, 1)
    instances["id"] = ids
    return instances, ~((cofactors[0] * columns[0]).sum(axis=0) >= 0)
