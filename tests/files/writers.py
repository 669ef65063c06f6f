"""Files that no library at hand writes, put together from their specifications."""

import struct
import zlib

import numpy as np
import OpenEXR

D50 = (0.9642, 1, 0.8249)
SRGB = ((0.4361, 0.2225, 0.0139), (0.3851, 0.7169, 0.0971), (0.1431, 0.0606, 0.7141))
P3 = ((0.5151, 0.2412, -0.0011), (0.2920, 0.6922, 0.0419), (0.1571, 0.0666, 0.7841))


def srgb(light):
    """The 8-bit level of linear light."""
    light = np.clip(light, 0, 1)
    return 255 * np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


def png(values, depth=16, size=None, **chunks):
    """`values` is (h, w, channels). `size` is what the header claims."""
    values = np.asarray(values)
    height, width, count = values.shape
    bits = (values.reshape(height, -1, 1) >> np.arange(depth)[::-1] & 1).reshape(height, -1)
    rows = b"".join(b"\0" + row.tobytes() for row in np.packbits(bits, axis=1))
    header = struct.pack(">IIBB3x", *size or (width, height), depth, (0, 4, 2, 6)[count - 1])
    if "iCCP" in chunks:
        chunks["iCCP"] = b"a\0\0" + zlib.compress(chunks["iCCP"])
    parts = {"IHDR": header, **chunks, "IDAT": zlib.compress(rows), "IEND": b""}
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + (both := tag.encode() + body) + zlib.crc32(both).to_bytes(4)
        for tag, body in parts.items()
    )


def grey_tiff(size, bits, content):
    tags = {256: size[0], 257: size[1], 258: bits, 259: 1, 262: 1, 273: 8, 279: len(content)}
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    start = b"II*\0" + struct.pack("<I", 8 + len(content))
    return start + content + struct.pack("<H", len(tags)) + entries + bytes(4)


def psd(colour, merged=True, depth=8):
    version = b"8BIM" + struct.pack(">HHI", 1057, 0, 6) + struct.pack(">I?x", 1, merged)
    header = b"8BPS" + struct.pack(">H6xHIIHHI", 1, 3, 1, 1, depth, 3, 0)
    return header + struct.pack(">I", len(version)) + version + bytes(6) + bytes(colour)


def write_exr(path, channels, **header):
    planes = {name: np.array(plane, np.float32, ndmin=2) for name, plane in channels.items()}
    OpenEXR.File(header, planes).write(str(path))


def rgb_profile(gamma, primaries=SRGB):
    tags = {f"{name}XYZ": _xyz(primary) for name, primary in zip("rgb", primaries, strict=True)}
    return _profile(b"mntrRGB XYZ ", tags | {f"{name}TRC": _curve(gamma) for name in "rgb"})


def grey_profile(gamma):
    return _profile(b"mntrGRAYXYZ ", {"kTRC": _curve(gamma)})


def grey_ink_profile():
    """CMYK in which any coloured ink prints the grey of L* = 50."""
    table = bytes([255, 128, 128] + [0, 128, 128, 128, 128, 128] * 7 + [0, 128, 128])
    identity = struct.pack(">9i", *(np.eye(3, dtype=int) << 16).flat)
    ramp = bytes(range(256))
    lookup = b"mft1" + bytes(4) + bytes([4, 3, 2, 0]) + identity + ramp * 4 + table + ramp * 3
    return _profile(b"prtrCMYKLab ", {"A2B0": lookup})


def _xyz(values):
    return b"XYZ " + bytes(4) + struct.pack(">3i", *(round(value * 65536) for value in values))


def _curve(gamma):
    return b"curv" + struct.pack(">4xIH2x", 1, round(gamma * 256))


def _profile(kind, tags):
    tags = {"wtpt": _xyz(D50), **tags}
    table, body, start = struct.pack(">I", len(tags)), b"", 132 + 12 * len(tags)
    for name, content in tags.items():
        table += name.encode() + struct.pack(">II", start + len(body), len(content))
        body += content
    header = struct.pack(">I4xI", start + len(body), 0x02100000) + kind + bytes(12) + b"acsp"
    return (header.ljust(68, b"\0") + _xyz(D50)[8:]).ljust(128, b"\0") + table + body
