"""Blurs a file with a peer from Python, and prints the seconds that this took once the peer was loaded.

Usage: file_peer.py libvips|OpenCV IN SIGMA COUNT OUT. It does the file COUNT times, two at a time.
"""
import importlib
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

os.environ["OPENCV_IO_ENABLE_OPENEXR"] = "1"


def with_libvips(vips: Any, source: str, target: str, sigma: float) -> None:
    """Its quickest way, which cuts the kernel off at a fifth of its peak."""
    image = vips.Image.new_from_file(source, access="sequential")
    blurred = image.gaussblur(sigma, precision="float" if source.endswith("hdr") else "integer")
    blurred.write_to_file(target + ("[Q=90,subsample-mode=on]" if target.endswith("jpg") else ""))


def with_opencv(cv2: Any, source: str, target: str, sigma: float) -> None:
    options = {"exr": [cv2.IMWRITE_EXR_TYPE, cv2.IMWRITE_EXR_TYPE_HALF], "jpg": [cv2.IMWRITE_JPEG_QUALITY, 90]}
    image = cv2.GaussianBlur(cv2.imread(source, cv2.IMREAD_UNCHANGED), (0, 0), sigma)
    if not cv2.imwrite(target, image, options.get(target[-3:], [])):
        sys.exit(f"cannot write {target}")


def main() -> None:
    peer, source, sigma, count, target = sys.argv[1:]
    module, blur = (importlib.import_module("pyvips"), with_libvips) if peer == "libvips" else \
        (importlib.import_module("cv2"), with_opencv)
    if peer == "libvips":
        module.cache_set_max(0)
    targets = [target] + [f"{index}{target}" for index in range(1, int(count))]
    start = time.perf_counter()
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda path: blur(module, source, path, float(sigma)), targets))
    print(time.perf_counter() - start)


main()
