"""KHR_draco_mesh_compression."""

import numpy as np

from realtime_style.core.errors import cause_of
from realtime_style.files.meshes.gltf.accessors import Accessors, GltfObject

EXTENSION = "KHR_draco_mesh_compression"


def unpacked(primitive: GltfObject, accessors: Accessors) -> GltfObject:
    """The primitive as plain triangles, with accessors that hold what was compressed."""
    packed = primitive.get("extensions", {}).get(EXTENSION)
    if packed is None:
        return primitive
    import DracoPy

    data = bytes(accessors.view(packed["bufferView"]))
    try:
        mesh = DracoPy.decode(data)
        decoded = {it["unique_id"]: it["data"] for it in mesh.attributes}
        faces = np.asarray(mesh.faces, np.uint32).reshape(-1, 1)
    except Exception as error:  # DracoPy's own have no narrower base
        raise ValueError(f"its Draco data is damaged: {cause_of(error)}") from None
    attributes = dict(primitive["attributes"])
    for name, key in packed["attributes"].items():
        if name in attributes:
            if decoded.get(key) is None:
                raise ValueError(f"its Draco data lacks {name}")
            attributes[name] = accessors.add(decoded[key], like=attributes[name])
    return primitive | {"attributes": attributes, "indices": accessors.add(faces), "mode": 4}
