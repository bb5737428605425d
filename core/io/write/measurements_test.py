"""Counts, physical values, no-data and the axes of stacks."""
import numpy as np
import pytest
import tifffile
from astropy import wcs
from astropy.io import fits
from scipy import ndimage

from core.testkit import load, pyrblur, save

PLACED = [(33550, "d", 3, (1, 1, 0))]


def survey(values, no_data, **options):
    tifffile.imwrite("in.tif", values, metadata=None, extratags=[*PLACED, (42113, "s", 0, repr(no_data))], **options)


def declared(path):
    return float(tifffile.TiffFile(path).pages[0].tags[42113].value)


def mean_of_valid(values, valid, sigma):
    weights = ndimage.gaussian_filter(valid * 1.0, sigma, truncate=6)
    return ndimage.gaussian_filter(np.where(valid, values, 0).astype(float), sigma, truncate=6) / weights.clip(1e-30)


@pytest.mark.parametrize("options", [{"ome": True}, {"imagej": True}, {"extratags": PLACED}], ids=str)
def test_counts_are_linear_and_survive_a_change_of_depth(rng, options):
    counts = rng.integers(0, 250, (40, 50)).astype("u2")
    tifffile.imwrite("in.tif", counts, **options)
    expected = ndimage.gaussian_filter(counts * 1.0, 2, truncate=6)
    for depth, error in (("16", 0.6), ("8", 0.6), ("float", 0.01)):
        assert not pyrblur("in.tif", "-o", "out.tif", "-s", 2, "--depth", depth).stderr
        assert abs(tifffile.imread("out.tif") - expected).max() < error


def test_values_that_do_not_fit_are_scaled_and_the_scale_is_given():
    tifffile.imwrite("in.tif", np.array([[0, 1020, 2550]], "u2"), ome=True)
    assert "0 + 10 * sample" in pyrblur("in.tif", "-o", "out.tif", "-s", 0, "--depth", 8).stderr
    assert tifffile.imread("out.tif").ravel().tolist() == [0, 102, 255]


@pytest.mark.parametrize("kind, no_data", [
    ("u1", 0), ("u2", 65535), ("i2", -32768), ("i4", 2147483600), ("f4", -9999.9), ("f4", float("nan")),
    ("f4", -3.4028234663852886e38), ("f8", -1.7976931348623157e308)])
def test_no_data_is_left_out_and_stays(rng, backend, kind, no_data):
    values = rng.integers(1, 250, (40, 50)).astype(kind)
    valid = rng.random(values.shape) > 0.3
    valid[:, :20] = False
    values[~valid] = no_data
    survey(values, no_data)
    assert not pyrblur("in.tif", "-o", "out.tif", "-s", 2, "-b", backend, "--nonfinite", "error").stderr
    result = tifffile.imread("out.tif")
    assert np.array_equal(result[~valid], values[~valid], equal_nan=True) and result.dtype == kind
    assert abs(result - mean_of_valid(values, valid, 2))[valid].max() < (0.6 if kind[0] != "f" else 0.01)
    assert declared("out.tif") == pytest.approx(no_data, nan_ok=True)


def test_no_data_follows_depth_size_and_format():
    heights = np.full((40, 60), 500, "i2")
    heights[:, :30] = -9999
    survey(heights, -9999)
    for words, mark in (("--depth float", -9999), ("--depth 16", 65535), ("--resize 50%", -9999),
                        ("--region 20x20+20+0", -9999), ("--then sharpen -s 1", -9999)):
        pyrblur("in.tif", "-o", "out.tif", "-s", 2, *words.split())
        left, right = np.hsplit(tifffile.imread("out.tif"), 2)
        assert (left == mark).all() and abs(right - 500).max() < 0.01 and declared("out.tif") == mark, words
    pyrblur("in.tif", "-o", "out.exr", "-s", 0)
    assert np.isnan(load("out.exr")[:, :30]).all()
    assert "1200 such samples are black" in pyrblur("in.tif", "-o", "out.png", "-s", 2).stderr


def test_a_mean_does_not_turn_into_no_data():
    survey((np.indices((20, 20)).sum(0) % 2 * 10 - 5).astype("i2"), 0)
    pyrblur("in.tif", "-o", "out.tif", "-s", 3)
    assert (abs(tifffile.imread("out.tif")) == 1).all()


def test_undeclared_nan_beside_no_data_is_still_reported():
    survey(np.array([[1, np.nan, -1, 1]], "f4"), -1)
    assert "1 sample is NaN" in pyrblur("in.tif", "-o", "out.tif", "-s", 2).stderr
    pyrblur("in.tif", "-o", "out.tif", "-s", 2, "--nonfinite", "error", status=1)


@pytest.mark.parametrize("options", [{}, {"tile": (16, 16), "compression": "zlib"}], ids=str)
def test_a_mask_page_keeps_its_pixels_out_and_stays_a_mask(rng, options):
    valid = rng.random((40, 50)) > 0.4
    with tifffile.TiffWriter("in.tif") as file:
        file.write(np.where(valid[..., None], (200, 100, 50), 255).astype("u1"), metadata=None, **options)
        file.write(valid, photometric="mask", subfiletype=4, metadata=None)
    assert not pyrblur("in.tif", "-o", "out.tif", "-s", 2).stderr
    picture, mask = tifffile.TiffFile("out.tif").pages
    assert mask.subfiletype == 4 and np.array_equal(mask.asarray(), valid)
    assert (picture.asarray()[valid] == (200, 100, 50)).all()


@pytest.mark.parametrize("sigma", [1, 12])
def test_the_largest_float_does_not_overflow(sigma):
    largest = np.finfo("f4").max
    save("in.exr", np.kron([[largest, -largest]], np.ones((30, 200))))
    assert not pyrblur("in.exr", "-o", "out.exr", "-s", sigma, "--nonfinite", "error").stderr
    assert np.isfinite(load("out.exr")).all() and load("out.exr")[0, 0] == pytest.approx(largest, rel=1e-4)


@pytest.mark.parametrize("axes, options", [("TZCYX", {"imagej": True}), ("ZCTYX", {"ome": True}),
                                           ("CZTYX", {"ome": True}),
                                           ("TZCYX", {})], ids=str)
def test_sigma_z_runs_along_depth_alone(rng, axes, options):
    stack = rng.random((4, 5, 2, 6, 7), "f4")
    tifffile.imwrite("in.tif", stack, metadata={"axes": axes}, photometric="minisblack", **options)
    pyrblur("in.tif", "-o", "out.tif", "-s", 0, "--sigma-z", 1)
    expected = ndimage.gaussian_filter1d(stack, 1, axes.index("Z"), truncate=6)
    assert abs(tifffile.imread("out.tif") - expected).max() < 1e-4


def test_a_stack_without_depth_is_refused(rng):
    tifffile.imwrite("in.tif", rng.random((5, 6, 7), "f4"), imagej=True, metadata={"axes": "TYX"})
    assert "only channels or times" in pyrblur("in.tif", "-o", "out.tif", "-s", 0, "--sigma-z", 1, status=1).stderr


@pytest.mark.parametrize("kind", ["u1", "i2", "i4", "i8"])
def test_fits_blank_and_scaling(rng, kind):
    raw = rng.integers(1, 200, (30, 40)).astype(kind)
    raw[:, :10] = 0
    unit = fits.PrimaryHDU(raw)
    unit.header.update(BSCALE=0.25, BZERO=-7, BLANK=0)
    unit.writeto("in.fits")
    expected = mean_of_valid(raw, raw != 0, 2) * 0.25 - 7
    for options, error in (([], 0.15), (["--depth", "float"], 1e-3), (["--depth", 16], 0.15), (["--depth", 8], 0.2)):
        assert not pyrblur("in.fits", "-o", "out.fits", "-s", 2, *options).stderr
        with fits.open("out.fits", do_not_scale_image_data=True) as (result,):
            cards, stored = result.header, result.data
            assert (np.isnan(stored) | (stored == cards.get("BLANK")) == (raw == 0)).all()
            assert abs(stored * cards.get("BSCALE", 1.0) + cards.get("BZERO", 0) - expected)[raw != 0].max() < error


@pytest.mark.parametrize("kind, method", [("i2", "RICE_1"), ("u2", "RICE_1"), ("i4", "HCOMPRESS_1"), ("f4", "RICE_1")])
def test_compressed_fits_is_read_and_stays_compressed(rng, kind, method):
    fits.CompImageHDU(rng.integers(0, 3000, (64, 48)).astype(kind), name="SCI",
                      compression_type=method).writeto("in.fits")
    assert not pyrblur("in.fits", "-o", "out.fits", "-s", 2).stderr
    with fits.open("out.fits") as units:
        assert len(units) == 2 and isinstance(units["SCI"], fits.CompImageHDU)
        expected = ndimage.gaussian_filter(fits.getdata("in.fits").astype(float), 2, truncate=6)
        assert abs(units["SCI"].data - expected).max() < 0.6
    pyrblur("in.fits", "-o", "plain.fits", "-s", 0, "--compression", "none")
    assert np.array_equal(fits.getdata("plain.fits"), fits.getdata("in.fits"))


def test_fits_keeps_four_axes_and_its_nan(rng):
    cube = rng.random((2, 5, 6, 7), "f4")
    fits.writeto("in.fits", cube)
    pyrblur("in.fits", "-o", "out.fits", "-s", 0, "--sigma-z", 1)
    assert abs(fits.getdata("out.fits") - ndimage.gaussian_filter1d(cube, 1, 1, truncate=6)).max() < 1e-4
    cube[0, 1, 2, 3] = np.nan
    fits.writeto("in.fits", cube, overwrite=True)
    assert not pyrblur("in.fits", "-o", "out.fits", "-s", 1, "--sigma-z", 1).stderr
    assert np.array_equal(np.isnan(fits.getdata("out.fits")), np.isnan(cube))


@pytest.mark.parametrize("matrix", [{"CDELT1": -0.01, "CDELT2": 0.02}, {"CDELT1": -0.01, "CDELT2": 0.02, "PC1_2": 0.3},
                                    {"CD1_1": 0.01, "CD1_2": 0.002, "CD2_2": 0.01}], ids=str)
def test_world_coordinates_follow_a_resize(matrix):
    cards = fits.Header(list({"CTYPE1": "RA---TAN", "CTYPE2": "DEC--TAN", "CRPIX1": 7, "CRPIX2": 31.0, "CRVAL1": 80.0,
                              "CRVAL2": 20.0, **matrix}.items()))
    fits.writeto("in.fits", np.ones((60, 80), "f4"), cards)
    pyrblur("resize", "in.fits", "-o", "out.fits", "--to", "20x30", "--fit", "exact")
    before, after = (wcs.WCS(fits.getheader(name)).calc_footprint(center=False) for name in ("in.fits", "out.fits"))
    assert after == pytest.approx(before, abs=1e-9)
