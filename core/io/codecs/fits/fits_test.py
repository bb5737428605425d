"""FITS files, as Astropy writes and reads them."""
import numpy as np
from astropy.io import fits

from core.testkit import pyrblur


def test_headers_without_data_keep_their_places(rng):
    pixels = rng.random((8, 8), "f4")
    fits.HDUList([fits.PrimaryHDU(header=fits.Header([("OBJECT", "M31")])), fits.ImageHDU(pixels, name="SCI"),
                  fits.ImageHDU(name="ERR"), fits.ImageHDU(pixels + 1, name="SKY"),
                  fits.ImageHDU(name="DQ")]).writeto("in.fits")
    pyrblur("in.fits", "-o", "out.fits", "-s", 0)
    with fits.open("out.fits") as units:
        units.verify("exception")
        assert [unit.name for unit in units] == ["PRIMARY", "SCI", "ERR", "SKY", "DQ"]
        assert units[0].header["OBJECT"] == "M31" and np.array_equal(units["SKY"].data, pixels + 1)
    assert "header cards" in pyrblur("in.fits", "-o", "out.tif", "-s", 0).stderr
