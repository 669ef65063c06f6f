"""Looking up the elements and number arrays of a COLLADA document."""

from urllib.parse import unquote
from xml.etree.ElementTree import Element

import numpy as np

from realtime_style.core.arrays import Array, Floats
from realtime_style.files.meshes import words

_ROUNDING = 1e-5  # An error of this share of a mesh's size is too small to see.


class DaeDocument:
    """A COLLADA tree, indexed by id. `notes` gathers the warnings about it."""

    def __init__(self, root: Element) -> None:
        self.root = root
        self.notes: dict[str, None] = {}
        self._sources: dict[Element, Floats] = {}
        # By tag too, since exporters give a material, its effect and its image one id.
        self._ids: dict[tuple[str, str], Element] = {}
        for element in root.iter():
            if name := element.get("id"):
                self._ids.setdefault((element.tag, name), element)

    def find(self, tag: str, url: str | None, scope: Element | None = None) -> Element | None:
        """The element that `url` names. A child of `scope` wins over others with that id."""
        name = (url or "").strip().removeprefix("#")
        for element in [] if scope is None else scope.findall(tag):
            if element.get("id") == name:
                return element
        return self._ids.get((tag, name), self._ids.get((tag, unquote(name))))

    def source(self, url: str | None, scope: Element, width: int) -> Floats:
        """A row of `width` numbers for each of a source's entries."""
        source = self.find("source", url, scope)
        if source is None:
            raise ValueError(f"its source {url} is missing")
        if source not in self._sources:
            accessor = source.find("technique_common/accessor")
            layout = {} if accessor is None else accessor.attrib
            array = source.find("float_array")
            if array is None:
                array = self.find("float_array", layout.get("source"))
            stride, offset = int(layout.get("stride", width)), int(layout.get("offset", 0))
            stride = max(stride, len(source.findall("technique_common/accessor/param")))
            values = numbers_in(array)[offset:]
            if 0 < offset < stride <= len(values):  # interleaved, so its last entry is short
                values = np.pad(values, (0, -len(values) % stride))
            if stride < 1 or offset < 0 or len(values) % stride:
                raise ValueError(f"its source {url} is cut short")
            self._sources[source] = _single_if_enough(values.reshape(-1, stride))
        if self._sources[source].shape[1] < width:
            raise ValueError(f"its source {url} has fewer than {width} numbers an entry")
        return self._sources[source][:, :width]


def _single_if_enough(rows: Floats) -> Floats:
    """`rows` rounded to the 32-bit floats that exporters print, unless that would show.

    The rounding decides the order of equal-sized parts, which presets name. A mesh that is far from
    the origin keeps all its digits.
    """
    single = rows.astype(np.float32).astype(np.float64)
    error = np.abs(single - rows).max(initial=0)
    return single if error and error < _ROUNDING * np.ptp(rows, axis=0).max() else rows


def numbers_in(element: Element | None, *, whole: bool = False) -> Array:
    return words.numbers(b"" if element is None else (element.text or "").encode(), whole=whole)


def exactly(count: int, element: Element) -> Floats:
    if len(values := numbers_in(element)) != count:
        raise ValueError(f"a <{element.tag}> has {len(values)} numbers, not {count}")
    return values
