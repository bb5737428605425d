"""No sharp copy of the picture survives in the metadata, and the rest of it does."""
import base64
import hashlib
import io
import re
import struct
from pathlib import Path
from xml.dom import minidom

import numpy as np
import pytest
import tifffile
from PIL import Image

from core.io.formatkit import add_png_chunk, picture, ramps, save_with
from core.testkit import header, pyrblur

NOISE = np.random.default_rng(0).integers(0, 256, (24, 24, 3), "u1")
XMP = b"http://ns.adobe.com/xap/1.0/\0"
EXTENSION = b"http://ns.adobe.com/xmp/extension/\0"


def sharp(kind="JPEG", pixels=NOISE):
    file = io.BytesIO()
    picture(pixels).save(file, kind)
    return file.getvalue()


def packet(attributes="", body=""):
    return ('<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
            f'<rdf:Description xmlns:a="urn:a" a:source="kept &amp; true" {attributes}>{body}</rdf:Description>'
            '</rdf:RDF></x:xmpmeta>').encode()


def jpeg_with(*segments):
    jpeg = sharp(pixels=ramps())
    heads = [bytes([255, marker]) + struct.pack(">H", len(body) + 2) + body for marker, body in segments]
    Path("in.jpg").write_bytes(jpeg[:2] + b"".join(heads) + jpeg[2:])


def blurred(name="in.jpg", output="out.jpg"):
    pyrblur(name, "-o", output, "-s", 4)
    return Path(output).read_bytes()


def as_text(data):
    return base64.b64encode(data).decode()


@pytest.mark.parametrize("output", ["out.jpg", "out.png", "out.tif", "out.webp"])
@pytest.mark.parametrize("attributes, body, text", [
    ('a:any="{}"', "", as_text(sharp())),
    ("", "<a:list><rdf:Seq><rdf:li>{}</rdf:li></rdf:Seq></a:list>", as_text(sharp("PNG"))),
    ("", "<a:b>{}</a:b>", base64.encodebytes(sharp("GIF")).decode().replace("\n", "&#xA;")),
    ("", "<a:b><![CDATA[data:image/webp;base64,{}]]></a:b>", as_text(sharp("WEBP"))),
    ("", "<!-- a preview {} -->", as_text(sharp())),
    ('a:b="{}"', "", sharp("TIFF").hex()),
    ('a:b="{}"', "", as_text(b"wrapped" + sharp())),
    ('a:PreviewPixels="{}"', "", as_text(NOISE.tobytes())),
], ids=["attribute", "list", "lines", "URI", "comment", "hex", "wrapped", "bare pixels"])
def test_xmp_loses_its_pictures_and_nothing_else(attributes, body, text, output):
    table = as_text(NOISE.tobytes()[::-1])
    jpeg_with((0xe1, XMP + packet(attributes.format(text) + f' a:table="{table}"', body.format(text))))
    result = blurred(output=output)
    assert not any(text[at:at + 30].encode() in result for at in range(300, len(text) - 30, 7))
    [kept] = minidom.parseString(re.search(b"<x:xmpmeta.*xmpmeta>", result, re.S)[0]).getElementsByTagName(
        "rdf:Description")
    assert (kept.getAttribute("a:source"), kept.getAttribute("a:table")) == ("kept & true", table)


def test_extended_xmp_is_cleaned_and_named_anew(rng):
    text = as_text(sharp("PNG", rng.integers(0, 256, (200, 200, 3))))
    rest = packet(f'a:notes="{"some words. " * 7000}" a:b="{text}"')
    digest = hashlib.md5(rest).hexdigest().upper().encode()
    jpeg_with((0xe1, XMP + packet(f'a:HasExtendedXMP="{digest.decode()}"')),
              *((0xe1, EXTENSION + digest + struct.pack(">II", len(rest), at) + rest[at:at + 60000])
                for at in range(0, len(rest), 60000)))
    segments = [body for _, body in Image.open(io.BytesIO(blurred())).applist]
    whole = b"".join(body[len(EXTENSION) + 40:] for body in segments if body.startswith(EXTENSION))
    assert whole == rest.replace(f' a:b="{text}"'.encode(), b"").replace(b"></rdf:Description>", b"/>")
    assert any(body.startswith(XMP) and hashlib.md5(whole).hexdigest().upper().encode() in body for body in segments)


def test_damaged_xmp_is_dropped_only_if_it_holds_a_picture():
    jpeg_with((0xe1, XMP + packet()[:-5]))
    assert b"kept" in blurred()
    jpeg_with((0xe1, XMP + packet(f'a:b="{as_text(sharp())}"')[:-5]))
    assert "XMP" in pyrblur("in.jpg", "-o", "out.jpg", "-s", 4).stderr and b"kept" not in Path("out.jpg").read_bytes()


def test_the_other_places_in_a_jpeg():
    def resource(number, data):
        return b"8BIM" + struct.pack(">HHI", number, 0, len(data)) + data + bytes(len(data) % 2)

    text = as_text(sharp()).encode()
    iptc = b"\x1c\x02\x74\x00\x04kept\x1c\x02\xca" + struct.pack(">H", NOISE.size) + NOISE.tobytes()
    exif = Image.Exif()
    exif.update({270: text.decode(), 315: "author"})
    jpeg_with((0xfe, text), (0xfe, b"a comment"), (0xe1, exif.tobytes()),
              (0xed, b"Photoshop 3.0\0" + resource(0x404, iptc) + resource(0x422, b"exif" + sharp())))
    result = blurred()
    assert not any(copy[-200:-100] in result for copy in (text, sharp(), NOISE.tobytes()))
    assert all(word in result for word in (b"kept", b"a comment", b"author"))


def test_the_other_formats():
    text = as_text(sharp())
    picture(ramps()).save("in.png")
    add_png_chunk(Path("in.png"), b"tEXt", b"source\0" + text.encode())
    add_png_chunk(Path("in.png"), b"orIg", sharp())
    tifffile.imwrite("in.tif", ramps(), extratags=[(65000, "B", len(sharp()), sharp(), True)])
    save_with("in.exr", ramps() / 255, attributes={"source": text, "shot": "kept"})
    for extension in ("png", "tif", "exr"):
        result = blurred(f"in.{extension}", f"out.{extension}")
        assert text.encode()[-200:-100] not in result and sharp()[-200:-100] not in result
    assert header("out.exr")["shot"] == "kept"
