"""Writes small valid files for the fuzzers of file formats to start from. Usage: fuzz_seeds.py FOLDER"""
import base64
import io
import sys
from pathlib import Path
from typing import Any, Callable

import numpy as np
import tifffile
from PIL import Image

PIXELS = np.random.default_rng(0).integers(0, 256, (3, 6, 5, 3), "u1")
FRAMES = [Image.fromarray(frame) for frame in PIXELS]


def written(write: Callable[[io.BytesIO], Any]) -> bytes:
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def saved(image: Image.Image, kind: str, **options: Any) -> bytes:
    return written(lambda file: image.save(file, kind, **options))


def tiff(pixels: Any, **options: Any) -> bytes:
    return written(lambda file: tifffile.imwrite(file, pixels, **options))


def seeds() -> dict[str, list[bytes]]:
    exif = Image.Exif()
    exif.update({271: "Maker", 274: 6, 282: 72.0, 34665: {40962: 5, 37500: b"notes"}})
    jpeg = saved(FRAMES[0], "JPEG", exif=exif)
    animation = saved(FRAMES[0], "PNG", save_all=True, append_images=FRAMES[1:], disposal=[0, 1, 2], blend=[0, 1, 1])
    netpbm = [saved(FRAMES[0].convert(mode), "PPM") for mode in ("1", "L", "RGB")] + [b"P2 2 1 9 3 4\n"]
    return {
        "bmp": [saved(FRAMES[0].convert(mode), "BMP") for mode in ("1", "P", "RGB", "RGBA")],
        "apng": [animation, saved(FRAMES[0], "PNG"), saved(FRAMES[0].convert("P"), "PNG", transparency=0, exif=exif)],
        "tiff": [tiff(PIXELS), tiff(PIXELS[..., 0], imagej=True, truncate=True), tiff(PIXELS[0], tile=(16, 16)),
                 tiff(PIXELS.astype("f4"), bigtiff=True, byteorder=">"), saved(FRAMES[0].convert("P"), "TIFF")],
        "exif": [exif.tobytes()[6:], tiff(PIXELS, byteorder=">")],
        "xmp": [b'<x:a xmlns:x="x" b="%s"><x:Thumbnails/><c><![CDATA[d]]></c></x:a>' % base64.b64encode(jpeg)],
        "netpbm": netpbm,
        "radiance": [b"#?RADIANCE\nEXPOSURE=2\nPRIMARIES=.6 .3 .3 .6 .1 .1 .3 .3\n\n-Y 2 +X 8\n"
                     + b"\2\2\0\x08" + b"\x86\x80\2ab" * 4 + b"abc\x80\1\1\1\7",
                     b"#?RGBE\nFORMAT=32-bit_rle_xyze\nCOLORCORR=1 2 3\n\n+X 1 +Y 1\nabcd"],
        "frame_cutter": [jpeg + animation + netpbm[0], saved(FRAMES[0], "MPO", save_all=True, append_images=FRAMES)],
    }


if __name__ == "__main__":
    for target, files in seeds().items():
        corpus = Path(sys.argv[1], f"{target}.corpus")
        corpus.mkdir(exist_ok=True)
        for number, data in enumerate(files):
            (corpus / f"seed{number}").write_bytes(data)
