"""The intermediate pictures of the analysis for `paint` and `strokes`, as (h, w, 4)."""

import colorsys
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw

from realtime_style.core.arrays import Ints, Pixels
from realtime_style.photo.brushwork.labels import borders_of
from realtime_style.photo.brushwork.samples import CutSample, SampledPainting

_GOLDEN = 0.618034  # of the hue circle between one sample's colour and the next
_SCRAMBLE = 0x9E3779  # odd, so each of 2^24 labels keeps a colour of its own


def show_samples(painting: SampledPainting, samples: Sequence[CutSample]) -> Pixels:
    """Each sample of this painting with its direction, and its rectangle as `--sample` takes it."""
    image = Image.fromarray(painting.pixels).copy()
    draw, line = ImageDraw.Draw(image), max(min(image.size) // 300, 2)
    for index, sample in enumerate(samples):
        if sample.painting is painting:
            x, y, width, height = sample.rectangle
            colour, middle = _colour(index), complex(x + width / 2, y + height / 2)
            ends = (middle + sign * sample.direction * min(width, height) / 2 for sign in (-1, 1))
            for rim, paint in ((1, (0, 0, 0)), (0, colour)):
                box = x - rim, y - rim, x + width - 1 + rim, y + height - 1 + rim
                draw.rectangle(box, outline=paint, width=line + 2 * rim)
            draw.line([(end.real, end.imag) for end in ends], colour, line)
            text, size = ",".join(map(str, sample.rectangle)), 9 + 3 * line
            left = max(min(x, image.width - draw.textlength(text, font_size=size) - 2), 0)
            corner = left, max(y - size - 4, 0)
            draw.text(corner, text, "white", font_size=size, stroke_width=1, stroke_fill="black")
    return np.array(image)


def show_regions(labels: Ints) -> Pixels:
    """A colour for each region: a label map that can be retouched and used again."""
    codes = (np.arange(labels.max() + 1) + 1) * _SCRAMBLE & 0xFFFFFF | 0xFF000000
    return np.asarray(codes.astype("<u4")[labels][..., None].view(np.uint8))


def show_assigned(photo: Pixels, labels: Ints, assigned: Ints) -> Pixels:
    """The photo, tinted with the colour of each region's sample."""
    tints = np.array([_colour(index) for index in range(assigned.max() + 1)], np.uint8)[assigned]
    shown = photo.copy()
    shown[..., :3] = shown[..., :3] // 2 + tints[labels] // 2
    shown[borders_of(labels), :3] //= 2
    return shown


def _colour(index: int) -> tuple[int, int, int]:
    red, green, blue = colorsys.hsv_to_rgb(index * _GOLDEN % 1, 0.75, 255)
    return round(red), round(green), round(blue)
