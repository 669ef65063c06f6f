"""A host's matrices, for column vectors, straight from the OpenGL reference pages."""

import numpy as np
from trimesh.transformations import euler_matrix, translation_matrix


def perspective(degrees=40, aspect=4 / 3, near=0.5, far=20):
    focal = 1 / np.tan(np.radians(degrees) / 2)
    depth = (0, 0, (far + near) / (near - far), 2 * far * near / (near - far))
    return np.array([(focal / aspect, 0, 0, 0), (0, focal, 0, 0), depth, (0, 0, -1, 0)])


def orthographic(width, height, far=20):
    matrix = np.diag([2 / width, 2 / height, -2 / far, 1])
    matrix[2, 3] = -1
    return matrix


def placed(x=0, y=0, z=0, *, pitch=0, yaw=0, roll=0, scale=1):
    turn = euler_matrix(*np.radians([pitch, yaw, roll]))
    return translation_matrix((x, y, z)) @ turn @ np.diag([*np.broadcast_to(scale, 3), 1])


def to_screen(points, matrix, size):
    """Pixels from the bottom left, and window depth."""
    clip = np.column_stack([points, np.ones(len(points))]) @ matrix.T
    return (clip[:, :3] / clip[:, 3:] + 1) / 2 * (*size, 1)
