"""Builds the files that the libraries at hand will not write."""
import io
import json
import re
import struct
import subprocess
import zlib

import numpy as np
import OpenImageIO as oiio
from PIL import Image, ImageCms, ImageOps

from core.testkit import pyrblur

WRITABLE = "exr jpg png tif webp ppm pam pfm hdr bmp dpx fits gif heic avif jxl ico iff jp2 rla sgi tga zfile".split()
ADOBE_RGB = ((0.6097, 0.3111, 0.0195), (0.2053, 0.6257, 0.0609), (0.1492, 0.0632, 0.7446))
DISPLAY_P3 = ((0.5151, 0.2412, -0.0011), (0.2920, 0.6922, 0.0419), (0.1571, 0.0666, 0.7841))
SRGB = ((0.4361, 0.2225, 0.0139), (0.3851, 0.7169, 0.0971), (0.1431, 0.0606, 0.7141))


def board(channels=3, side=48):
    """Black and white pixels, which average to half the light."""
    return np.dstack([np.indices((side, side)).sum(0) % 2 * 255] * channels).astype(np.uint8)


def ramps(width=64, height=48):
    y, x = np.mgrid[:height, :width]
    return np.dstack([60 + x * 180 // width, 60 + y * 180 // height, 240 - x * 180 // width]).astype(np.uint8)


def picture(pixels):
    return Image.fromarray(np.squeeze(np.uint8(pixels)))


def shown(path, mode="RGB"):
    """The picture as a viewer shows it."""
    return np.asarray(ImageOps.exif_transpose(Image.open(path)).convert(mode)).astype(int)


def middle(pixels):
    return pixels[pixels.shape[0] // 2, pixels.shape[1] // 2]


def srgb_to_linear(stored):
    return np.where(stored <= 0.04045, stored / 12.92, ((stored + 0.055) / 1.055) ** 2.4)


def linear_to_pq(light):
    power = (np.asarray(light) * 203 / 10000) ** (2610 / 16384)
    return ((3424 / 4096 + 2413 / 128 * power) / (1 + 2392 / 128 * power)) ** (2523 / 32)


def managed(path):
    """The picture as a viewer that obeys its profile shows it on an sRGB screen."""
    image = Image.open(path)
    if profile := image.info.get("icc_profile"):
        image = ImageCms.profileToProfile(image.convert("RGB"), io.BytesIO(profile), ImageCms.createProfile("sRGB"))
    return np.asarray(image.convert("RGB")).astype(int)


def run(*words):
    return subprocess.run([str(word) for word in words], check=True, capture_output=True, text=True).stdout


def library_version(label):
    """The first two numbers of the version of a library that the program was built with."""
    found = re.search(rf"\b{label}\s+(\d+)\.(\d+)", pyrblur("--version").stdout.decode())
    return int(found[1]), int(found[2])


def tags(path):
    return json.loads(run("exiftool", "-json", "-n", "-G0", path))[0]


def make_spec(pixels, depth="float", channels=None, attributes=None, **fields):
    height, width, count = pixels.shape
    spec = oiio.ImageSpec(width, height, count, depth)
    if channels:
        spec.channelnames = tuple(channels)
    for name, value in (attributes or {}).items():
        spec.attribute(name, *(value if isinstance(value, list) else [value]))
    for name, value in fields.items():
        setattr(spec, name, value)
    return spec


def save_parts(path, *parts):
    """Each part is (pixels, spec)."""
    output = oiio.ImageOutput.create(path)
    specs = tuple(spec for _, spec in parts)
    assert output.open(path, specs if len(specs) > 1 else specs[0]), output.geterror()
    for index, (pixels, spec) in enumerate(parts):
        assert index == 0 or output.open(path, spec, "AppendSubimage"), output.geterror()
        assert output.write_image(np.ascontiguousarray(pixels)), output.geterror()
    assert output.close()


def save_with(path, pixels, *description, **fields):
    save_parts(path, (pixels, make_spec(pixels, *description, **fields)))


def png_chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def add_png_chunk(path, kind, data, at=33):
    """By default just after the header."""
    whole = path.read_bytes()
    path.write_bytes(whole[:at] + png_chunk(kind, data) + whole[at:])


def fixed_point(*numbers):
    return b"".join(struct.pack(">i", round(number * 65536)) for number in numbers)


def icc_profile(space, entries, kind=b"mntr", connection=b"XYZ "):
    entries = {b"wtpt": b"XYZ \0\0\0\0" + fixed_point(0.9642, 1, 0.8249)} | entries
    start = 132 + 12 * len(entries)
    table, body = b"", b""
    for name, data in entries.items():
        table += name + struct.pack(">II", start + len(body), len(data))
        body += data + bytes(-len(data) % 4)
    head = struct.pack(">I4xI", start + len(body), 0x02100000) + kind + space + connection + bytes(12) + b"acsp"
    return (head.ljust(68, b"\0") + fixed_point(0.9642, 1, 0.8249)).ljust(128, b"\0") + \
        struct.pack(">I", len(entries)) + table + body


def icc_curve(curve):
    """From a gamma, or from samples."""
    samples = [curve * 256] if np.isscalar(curve) else np.asarray(curve) * 65535
    return b"curv\0\0\0\0" + struct.pack(">I", len(samples)) + np.round(samples).astype(">u2").tobytes()


def rgb_profile(curves, colorants=SRGB):
    entries = {}
    for letter, curve, colorant in zip((b"r", b"g", b"b"), curves, colorants):
        entries[letter + b"XYZ"] = b"XYZ \0\0\0\0" + fixed_point(*colorant)
        entries[letter + b"TRC"] = icc_curve(curve)
    return icc_profile(b"RGB ", entries)


def grey_ink_profile():
    """A press whose every ink, or mix of inks, prints a middle grey."""
    ramp = bytes(range(256))
    corners = bytes([255, 128, 128]) + bytes([128, 128, 128]) * 15
    table = b"mft1\0\0\0\0" + bytes([4, 3, 2, 0]) + fixed_point(*np.eye(3).flat) + ramp * 4 + corners + ramp * 3
    return icc_profile(b"CMYK", {b"A2B0": table, b"A2B1": table}, b"prtr", b"Lab ")


def plain_tiff(path, width, height, samples, bits, photometric, data, extra=None):
    """One uncompressed strip, with any tags of one or two 16-bit values."""
    fields = {256: width, 257: height, 258: bits, 259: 1, 262: photometric, 273: 8, 277: samples, 278: height,
              279: len(data)} | (extra or {})
    fields = {tag: value for tag, value in fields.items() if value is not None}
    entries = b"".join(struct.pack("<HHI", tag, 3, np.size(value)) + np.array(value, "<u2").tobytes().ljust(4, b"\0")
                       for tag, value in sorted(fields.items()))
    path.write_bytes(b"II*\0" + struct.pack("<I", 8 + len(data)) + data + struct.pack("<H", len(fields)) + entries +
                     bytes(4))
