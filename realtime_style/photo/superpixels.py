"""SLIC patches that follow a picture's edges, and are irregular even where it is flat."""

import cv2
import numpy as np
from skimage.segmentation import slic

from realtime_style.core.arrays import Ints, Pixels
from realtime_style.files.images.pictures import size_of
from realtime_style.photo.analysis import blurred, lab_of, scaled_size

GUIDE_SHARE = 0.2  # lambda of Eq. 1

_WORKING_PATCH = 12  # pixels; seams are cut at full size, so borders need be no finer
_COMPACTNESS = 0.14  # m of Eq. 1, for colours divided by 100
_GUIDE_DEVIATION = 0.3


def find_patches(
    pixels: Pixels, side: int, random: np.random.Generator, guide_share: float = GUIDE_SHARE
) -> Ints:
    """A label from 1 for each pixel, in connected patches that are about `side` across."""
    size = size_of(pixels)
    count = round(size[0] * size[1] / side**2)
    if count < 2:
        return np.ones(pixels.shape[:2], np.int32)
    factor = min(_WORKING_PATCH / side, 1)
    lab = blurred(lab_of(pixels, scaled_size(size, factor)), 0.7)
    noise = blurred(random.standard_normal((*lab.shape[:2], 3), np.float32), side * factor / 6)
    guide = noise * (_GUIDE_DEVIATION / noise.std())
    features = np.dstack([(1 - guide_share) * lab, guide_share * guide])
    labels = slic(
        features,
        count,
        compactness=_COMPACTNESS / max(np.ptp(features), 1e-3),  # it stretches them to span 1
        max_num_iter=6,
        convert2lab=False,
        min_size_factor=0.3,
    )
    return np.asarray(cv2.resize(labels.astype(np.int32), size, interpolation=cv2.INTER_NEAREST))
