"""The index of Yeganeh and Wang, "Objective Quality Assessment of Tone-Mapped Images" (2013), from 0 to 1."""
import numpy as np
from scipy import ndimage, stats

from lib.scene import Array

WINDOW = 11
# Cycles a degree, and each scale's weight.
SCALES = {16: 0.0448, 8: 0.2856, 4: 0.3001, 2: 0.2363, 1: 0.1333}


def blocks(plane: Array, side: int) -> Array:
    rows, columns = (length // side for length in plane.shape)
    return plane[:rows * side, :columns * side].reshape(rows, side, columns, side)


def structure_kept(scene: Array, shown: Array, frequency: int) -> float:
    margin = WINDOW // 2
    moments = ndimage.gaussian_filter(np.stack([scene, shown, scene ** 2, shown ** 2, scene * shown]), (0, 1.5, 1.5),
                                      truncate=margin / 1.5)[:, margin:-margin, margin:-margin]
    spreads = np.sqrt((moments[2:4] - moments[:2] ** 2).clip(0))
    both = spreads.prod(0)
    covariance = (moments[4] - moments[:2].prod(0)).clip(-both, both)
    # The least contrast that can be seen, by Mannos and Sakrison's sensitivity.
    sensitivity = 100 * 2.6 * (0.0192 + 0.114 * frequency) / np.exp((0.114 * frequency) ** 1.1)
    just_seen = 128 / (1.4 * sensitivity)
    seen = stats.norm(just_seen, just_seen / 3).cdf(spreads)
    return float(np.mean((2 * seen.prod(0) + 0.01) / ((seen ** 2).sum(0) + 0.01) * (covariance + 10) / (both + 10)))


def naturalness(shown: Array) -> float:
    brightness, contrast = stats.norm(115.94, 27.99), stats.beta(4.4, 10.1, scale=64.29)
    commonest_contrast = 64.29 * (4.4 - 1) / (4.4 + 10.1 - 2)
    own_contrast = blocks(shown, WINDOW).std((1, 3), ddof=1).mean()
    return float(brightness.pdf(shown.mean()) / brightness.pdf(115.94)
                 * contrast.pdf(own_contrast) / contrast.pdf(commonest_contrast))


def quality(light: Array, codes: Array) -> float:
    """`light` is linear RGB, and `codes` are sRGB from 0 to 255."""
    scene, shown = (pixels @ (0.2126, 0.7152, 0.0722) for pixels in (light, codes))
    natural = naturalness(shown)
    scene = np.interp(scene, (scene.min(), scene.max()), (0, 2 ** 32 - 1))
    fidelity = 1.0
    for frequency, weight in SCALES.items():
        fidelity *= max(structure_kept(scene, shown, frequency), 0) ** weight
        scene, shown = (blocks(plane, 2).mean((1, 3)) for plane in (scene, shown))
    return float(0.8012 * fidelity ** 0.3046 + 0.1988 * natural ** 0.7088)
