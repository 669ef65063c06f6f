"""The limits on a model's size. Each count is checked before memory is allocated for it."""

MAX_FILE_BYTES = 16 << 30  # of the model, and of each buffer
MAX_UNPACKED_BYTES = 4 << 30  # of the parts of a 3MF that are read
MAX_TAG_BYTES = 64 << 20  # of one tag or comment in a 3MF
MAX_LIBRARY_BYTES = 64 << 20  # of an MTL
MAX_TRIANGLES = 250_000_000  # with each instance counted
MAX_VERTICES = 3 * MAX_TRIANGLES
MAX_OBJECTS = 1_000_000  # nodes in the file; also placed nodes and meshes, counting instances
MAX_MESHES = 100_000  # that are not instances of one another
MAX_DEPTH = 10_000  # nodes within nodes
MAX_CONCAVE_CORNERS = 100_000  # of one polygon; triangulating it takes quadratic time
MAX_MORPHED_VERTICES = 500_000_000  # vertices times morph targets
MAX_UNSTORED_NUMBERS = 50_000_000  # the zeros that a glTF accessor without data stands for


def check_limit(count: int, limit: int, things: str) -> None:
    if count > limit:
        amount = f"{count:,}" if count < 10**18 else "countless"
        raise ValueError(f"it has {amount} {things}, and the limit is {limit:,}")


def check_objects(count: int) -> None:
    check_limit(count, MAX_OBJECTS, "objects or more, counting instances")
