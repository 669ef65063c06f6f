"""Opening an image with Pillow: within the limits, upright, and failing only by InputError."""

import io
import re
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

from PIL import Image, UnidentifiedImageError

from realtime_style.core.arrays import Array
from realtime_style.core.errors import InputError, StyleError, StyleWarning, cause_of
from realtime_style.files.images.limits import MAX_IMAGE_PIXELS, check_image_size, too_large
from realtime_style.files.tracking import open_input

_EXPORT = "export it as a PNG"
RAW = "a camera's RAW file must be developed first; export it as a JPEG or TIFF"
_RAW_SUFFIXES = (
    ".3fr .arw .cr2 .cr3 .crw .dcr .dng .erf .iiq .kdc .mos .mrw .nef .nrw .orf .pef .raf .rw2 "
    ".rwl .sr2 .srf .srw .x3f"
)
# Pillow would hand PostScript to Ghostscript, and take a RAW file's thumbnail for the picture.
_NEVER = {
    rb"%!|\xc5\xd0\xd3\xc6": f"PostScript and EPS are not read; {_EXPORT}",
    rb"II\*\0....CR|IIRO|IIU\0|FUJIFILMCCD|....ftypcrx ": RAW,
}
_PNG_OR_JPEG = (b"\x89PNG", b"\xff\xd8\xff")
_DAMAGED = "the file is damaged or cut short"
_CAUSES = {
    rb"\Z": "the file is empty",
    rb"version https://git-lfs": "a Git LFS pointer, not the picture itself; run git lfs pull",
    rb"\0\x05\x16\x07": "macOS's notes on another file, not a picture; drop the ._ from the name",
    rb"8BPS": f"only 8-bit Photoshop files with a merged picture are read; {_EXPORT}",
    rb"PK.{28}mimetype.*krita": f"a Krita document is not read; {_EXPORT}",
    rb"PK.{28}mimetype.*openraster": f"an OpenRaster document is not read; {_EXPORT}",
    rb"gimp xcf": f"a GIMP document is not read; {_EXPORT}",
    rb"CSFCHUNK": f"a Clip Studio document is not read; {_EXPORT}",
    rb"\0\xffKA": f"an Affinity document is not read; {_EXPORT}",
    rb"%PDF": "a PDF or Illustrator file is not read; export the page as a PNG",
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype html|html)": "a web page, not a picture; download it again",
    rb"(\xef\xbb\xbf)?\s*(<.*)?<svg": f"an SVG drawing is not read; {_EXPORT}",
    rb"\xff\x0a|\0\0\0\x0cJXL ": f"JPEG XL is not read; {_EXPORT}",
    rb"#\?(RADIANCE|RGBE)": "Radiance HDR is not read; save it as an EXR or PNG",
    rb"\xabKTX|sB..\x4d\0": f"a KTX or Basis texture is not read; {_EXPORT}",
    rb"v/1\x01": "an EXR is not read here; save it as a PNG",
    rb"\x93NUMPY": "an NPY file is read only as a guide; save it as a PNG",
    rb"....ftyp(avi[fs]|hei[cxms]|mif1)|\x89PNG\r\n|\xff\xd8\xff|RIFF....WEBP|GIF8": _DAMAGED,
    rb"II[*+]\0|MM\0[*+]": f"{_DAMAGED}, or a kind of TIFF that is not read",
    rb"....ftyp|\x1aE\xdf\xa3|RIFF....AVI ": "a video, not a picture; export one frame as a PNG",
}
_BY_SUFFIX = {
    ".procreate": f"a Procreate document is not read; {_EXPORT}",
    ".svgz": f"an SVG drawing is not read; {_EXPORT}",
    ".aseprite": f"an Aseprite document is not read; {_EXPORT}",
}
_HEAD_BYTES = 1024

ORIENTATION = 0x0112  # the tag in EXIF and TIFF
PNG_DEPTH = 24  # the byte of the header that gives the bits of a channel

_HEIF = re.compile(rb"....ftyp(hei[cxms]|hev[cxms]|m[is]f1)", re.DOTALL)
_NO_PICTURES = ("BUFR", "GRIB", "HDF5", "IPTC", "MPEG")  # refused formats; IPTC may wrap PostScript
_PSD_VERSION_INFO = 1057  # its fifth byte says whether the merged picture is real
_ORIENTATIONS = {  # whether to swap the axes, and then the steps down and across
    2: (False, 1, -1),
    3: (False, -1, -1),
    4: (False, -1, 1),
    5: (True, 1, 1),
    6: (True, 1, -1),
    7: (True, -1, -1),
    8: (True, -1, 1),
}


class UnknownImageError(InputError):
    """Pillow has no decoder for the file."""


@contextmanager
def open_image(source: Path | bytes) -> Iterator[Image.Image]:
    """Yield an image that is not decoded yet. A failure in the block becomes an InputError."""
    name, suffix = (source, source.suffix) if isinstance(source, Path) else ("the image", "")
    with reporting(name), ExitStack() as stack:
        file: BinaryIO = open_input(source) if isinstance(source, Path) else io.BytesIO(source)
        stack.enter_context(file)
        if not file.seekable():
            file = io.BytesIO(file.read())
        head = file.read(_HEAD_BYTES)
        _check_openable(name, head, suffix)
        with _PILLOW_LIMIT.lifted():
            image = _try_open(file, head)
        if image is None or image.format in _NO_PICTURES:
            raise UnknownImageError(f"{name}: {_reason_unread(head, suffix)}")
        stack.enter_context(image)
        check_image_size(name, image.size)
        _check_psd_is_merged(name, image)
        if image.format == "PNG" and image.mode == "L":
            _scale_transparent_grey(image, head[PNG_DEPTH])
        if image.format == "AVIF":
            _note_colour_space(image, head)
        if image.width * image.height > _PILLOW_LIMIT.usual():
            stack.enter_context(_PILLOW_LIMIT.lifted())  # TIFF and GIF check again as they decode
        yield image


def read_head(path: Path) -> bytes:
    """The first bytes of a file; raise if they show that it must not be decoded.

    A pipe can be read only once, so its head is empty.
    """
    with reporting(path):
        if path.is_fifo():
            return b""
        with open_input(path) as file:
            head = file.read(_HEAD_BYTES)
    _check_openable(path, head, path.suffix)
    return head


@contextmanager
def reporting(name: object) -> Iterator[None]:
    """Turn a decoder's failure into an InputError that names the file."""
    try:
        yield
    except (StyleError, StyleWarning):
        raise
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise too_large(name, "the image") from None
    except MemoryError:
        raise InputError(f"{name}: not enough memory to read the image; scale it down") from None
    except Exception as error:  # many decoders, each with failures of its own
        cause = cause_of(error)
        if not getattr(error, "filename", None) and not isinstance(error, ImportError):
            cause = f"it is damaged, cut short or of a rare kind ({cause})"
        raise InputError(f"{name}: cannot read the image: {cause}") from error


def orientation_of(image: Image.Image) -> object:
    """The EXIF orientation. This decodes the image, since some decoders apply it themselves."""
    image.load()
    try:
        return image.getexif().get(ORIENTATION)
    except Exception:  # The picture is still good if its EXIF data is broken.
        return None


def upright(stored: Array, orientation: object) -> Array:
    """A view of `stored`, rotated and mirrored as its EXIF orientation says."""
    if not isinstance(orientation, int) or orientation not in _ORIENTATIONS:
        return stored
    swap, down, across = _ORIENTATIONS[orientation]
    return (stored.swapaxes(0, 1) if swap else stored)[::down, ::across]


def _check_openable(name: object, head: bytes, suffix: str) -> None:
    """Raise if a file that starts with `head` must not reach a decoder."""
    raw = suffix.lower() in _RAW_SUFFIXES.split() and not head.startswith(_PNG_OR_JPEG)
    if reason := RAW if raw else _first_match(_NEVER, head):
        raise InputError(f"{name}: {reason}")


def _reason_unread(head: bytes, suffix: str) -> str:
    return _first_match(_CAUSES, head) or _BY_SUFFIX.get(
        suffix.lower(), "not a known image format (PNG, JPEG, WebP, TIFF, HEIC and EXR are read)"
    )


def _first_match(causes: dict[bytes, str], head: bytes) -> str | None:
    return next((causes[pattern] for pattern in causes if re.match(pattern, head, re.DOTALL)), None)


def _try_open(file: BinaryIO, head: bytes) -> Image.Image | None:
    file.seek(0)
    try:
        if _HEIF.match(head) and b"avif" not in head[:32]:
            return _open_heif(file)
        return Image.open(file)
    except (UnidentifiedImageError, SyntaxError):
        return None


def _open_heif(file: BinaryIO) -> Image.Image:
    """Open a HEIC with pillow_heif, or else with pi_heif, its older build with no GPL encoder."""
    try:
        from pillow_heif import HeifImageFile
    except ModuleNotFoundError:
        try:
            from pi_heif import HeifImageFile  # type: ignore[no-redef]
        except ModuleNotFoundError:
            raise ModuleNotFoundError("HEIC needs pi-heif; install it") from None
    # Its class is used directly, since registering it would change the host's Pillow.
    return HeifImageFile(file)  # type: ignore[no-untyped-call]


def _scale_transparent_grey(image: Image.Image, bits: int) -> None:
    """Pillow scales a PNG's 2-bit and 4-bit greys, but not the one that is transparent."""
    if (grey := image.info.get("transparency", 256)) < 2**bits:
        image.info["transparency"] = grey * 255 // (2**bits - 1)


def _note_colour_space(image: Image.Image, head: bytes) -> None:
    """Copy an AVIF's colour space, which Pillow drops, to where pi-heif puts a HEIC's."""
    if box := re.search(rb"colrnclx\0(.)\0(.)", head, re.DOTALL):
        numbers = {"color_primaries": box[1][0], "transfer_characteristics": box[2][0]}
        image.info["nclx_profile"] = numbers


def _check_psd_is_merged(name: object, image: Image.Image) -> None:
    for number, _, content in getattr(image, "resources", ()):
        if number == _PSD_VERSION_INFO and content[4:5] == b"\0":
            raise InputError(
                f"{name}: holds only layers, and no merged picture; "
                "save it with Maximize Compatibility, or export it as a PNG"
            )


class _PillowLimit:
    """Lifts Pillow's global size limit, which is below a phone's photo, and restores it after."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._host_limit: int | None = None

    def usual(self) -> int:
        with self._lock:
            return (self._host_limit if self._users else Image.MAX_IMAGE_PIXELS) or MAX_IMAGE_PIXELS

    @contextmanager
    def lifted(self) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._host_limit = limit = Image.MAX_IMAGE_PIXELS
                Image.MAX_IMAGE_PIXELS = limit and max(limit, MAX_IMAGE_PIXELS)
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    Image.MAX_IMAGE_PIXELS = self._host_limit


_PILLOW_LIMIT = _PillowLimit()
