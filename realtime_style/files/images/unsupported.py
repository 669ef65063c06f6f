"""Messages for files that are not read as pictures: the cause, and what to do about it."""

import re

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
HEAD_BYTES = 1024


def reason_not_to_open(head: bytes, suffix: str) -> str | None:
    """Why a file that starts with `head` must not reach a decoder, or None if it may."""
    if suffix.lower() in _RAW_SUFFIXES.split() and not head.startswith(_PNG_OR_JPEG):
        return RAW
    return _first_match(_NEVER, head)


def reason_unread(head: bytes, suffix: str) -> str:
    """Why no decoder accepted a file that starts with `head`."""
    return _first_match(_CAUSES, head) or _BY_SUFFIX.get(
        suffix.lower(), "not a known image format (PNG, JPEG, WebP, TIFF, HEIC and EXR are read)"
    )


def _first_match(causes: dict[bytes, str], head: bytes) -> str | None:
    return next((causes[pattern] for pattern in causes if re.match(pattern, head, re.DOTALL)), None)
