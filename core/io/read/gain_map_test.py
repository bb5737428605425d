import io
import struct
from pathlib import Path

import numpy as np
import pytest

from core.io.formatkit import middle, picture, srgb_to_linear
from core.testkit import load, pyrblur

HDRGM = 'xmlns:gm="http://ns.adobe.com/hdr-gain-map/1.0/" gm:Version="1.0"'


def segment(marker, data):
    return bytes([255, marker]) + struct.pack(">H", len(data) + 2) + data


def xmp(attributes, body=""):
    return segment(0xe1, (
        'http://ns.adobe.com/xap/1.0/\0<x:xmpmeta xmlns:x="adobe:ns:meta/">'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        f'<rdf:Description {attributes}>{body}</rdf:Description></rdf:RDF></x:xmpmeta>').encode())


def jpeg(pixels, *segments):
    file = io.BytesIO()
    picture(pixels).save(file, "JPEG", quality=100)
    return b"\xff\xd8" + b"".join(segments) + file.getvalue()[2:]


def photograph(terms):
    """Grey, with a map that is black on the left and white on the right."""
    gains = jpeg(np.kron([[0, 255]], np.ones((16, 8))), terms)
    entries = struct.pack(">IIIHH", 0x30000, 0, 0, 0, 0) + struct.pack(">IIIHH", 0, len(gains), 0, 0, 0)
    index = segment(0xe2, b"MPF\0MM\0*" + struct.pack(">IHHHIII", 8, 1, 0xb002, 7, 32, 26, 0) + entries)
    announcement = xmp(HDRGM + ' xmlns:dc="d" dc:title="Dusk" xmlns:C="http://ns.google.com/photos/1.0/container/"',
                       '<C:Directory><rdf:Seq><rdf:li Semantic="GainMap"/></rdf:Seq></C:Directory>')
    Path("in.jpg").write_bytes(jpeg(np.full((64, 64, 3), 180), announcement, index) + gains)


def iso(*fractions):
    return segment(0xe2, b"urn:iso:std:iso:ts:21496:-1\0" + bytes(5) + b"".join(struct.pack(">iI", n, 64)
                                                                                for n in fractions))


LISTED = "<gm:GainMapMax><rdf:Seq><rdf:li>1</rdf:li><rdf:li>2</rdf:li><rdf:li>3</rdf:li></rdf:Seq></gm:GainMapMax>"


@pytest.mark.parametrize("terms, least, most", [
    (xmp(HDRGM + ' gm:GainMapMax="2" gm:GainMapMin="-1"'), -1, [2] * 3), (xmp(HDRGM, LISTED), 0, [1, 2, 3]),
    (iso(0, 128, 0, 128, 64, 1, 1), 0, [2] * 3)], ids=["attributes", "lists", "iso"])
def test_a_float_output_gets_the_whole_range(terms, least, most):
    photograph(terms)
    assert not pyrblur("in.jpg", "-o", "out.exr", "-s", 0).stderr
    base = srgb_to_linear(180 / 255) + 1 / 64
    assert load("out.exr")[30, 5] == pytest.approx(base * 2.0 ** least - 1 / 64, rel=0.01)
    assert load("out.exr")[30, 60] == pytest.approx(base * 2.0 ** np.array(most) - 1 / 64, rel=0.01)
    pyrblur("-", "-o", "piped.exr", "-s", 0, stdin=Path("in.jpg").read_bytes())
    assert np.array_equal(load("piped.exr"), load("out.exr"))
    pyrblur("tonemap", "in.jpg", "-o", "out.png", "--compress", 0)
    assert load("out.png")[30, 60, 1] > 1.3 * load("out.png")[30, 5, 1]


@pytest.mark.parametrize("terms", [xmp(HDRGM + ' gm:GainMapMax="2"'),
                                   xmp('a="urn:com:apple:photo:2020:aux:hdrgainmap"')],
                         ids=["ultra hdr", "apple"])
def test_a_map_that_is_lost_is_reported_and_no_longer_announced(terms):
    photograph(terms)
    assert "gain map is left out" in pyrblur("in.jpg", "-o", "out.jpg", "-s", 2).stderr
    whole = Path("out.jpg").read_bytes()
    assert b"Dusk" in whole and not any(word in whole for word in (b"GainMap", b"gain-map", b"MPF", b"container"))
    assert middle(load("out.jpg")) == pytest.approx([180 / 255] * 3, abs=0.01)
    assert not pyrblur("out.jpg", "-o", "again.jpg", "-s", 2).stderr
