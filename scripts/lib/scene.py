"""The test scene: a dim room that opens onto a sunlit plain, ray traced at any size."""
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

Array = NDArray[np.float64]

EYE = np.array([0.0, 1.1, 0.0])
SUN = np.array([0.24, 0.19, 0.95]) / np.linalg.norm([0.24, 0.19, 0.95])
SUNLIGHT = np.array([90.0, 76.0, 56.0])
SKYLIGHT = np.array([4.0, 5.4, 8.0])
WALL_DISTANCE = 6.0
FAR = 1000.0
VIEW_WIDTH = 1.3  # at a distance of 1


@dataclass
class Ball:
    centre: tuple[float, float, float]
    radius: float
    colour: tuple[float, float, float]
    glow: float = 0


BALLS = [
    Ball((-0.95, 0.42, 2.7), 0.42, (0.75, 0.08, 0.06)),
    Ball((0.15, 0.45, 4.3), 0.45, (0.85, 0.62, 0.10)),
    Ball((1.9, 0.5, 5.2), 0.5, (0.08, 0.22, 0.70)),
    Ball((0.6, 0.7, 11.0), 0.7, (0.10, 0.55, 0.25)),
    *(Ball((-3.7 + 0.42 * k, 2.1 + 0.035 * (k - 3) ** 2, 5.9), 0.04, (1.0, 0.55, 0.2), 40) for k in range(7)),
]


def texture(u: Array, v: Array) -> Array:
    """Fractal noise around 1, with the falling spectrum of natural surfaces."""
    lattice = np.random.default_rng(2009).uniform(-1, 1, (128, 128))
    octaves = (0.72 ** k * ndimage.map_coordinates(lattice, [u * 2.1 ** k, v * 2.1 ** k], order=1, mode="grid-wrap")
               for k in range(7))
    return np.exp(0.3 * sum(octaves, np.zeros_like(u)))


def is_doorway(x: Array, y: Array) -> NDArray[np.bool_]:
    return (np.hypot(x - 1.0, np.maximum(y - 1.5, 0)) < 1.35) & (abs(x - 1.0) > 0.035) & (abs(y - 1.5) > 0.03)


def distance_to(ball: Ball, origin: Array, direction: Array) -> Array:
    offset = np.array(ball.centre) - origin
    along = (offset * direction).sum(-1)
    gap = ball.radius ** 2 - (offset * offset).sum(-1) + along ** 2
    return np.where((gap > 0) & (along > 0), along - np.sqrt(np.maximum(gap, 0)), np.inf)


def sky(rays: Array) -> Array:
    height = rays[:, 1:2].clip(1e-3)
    clouds = (texture(rays[:, 0] / (height[:, 0] + 0.1), 1 / (height[:, 0] + 0.1))[:, None] - 1).clip(0)
    sun_angle = np.arccos((rays @ SUN).clip(-1, 1))[:, None]
    haze = np.exp(-9 * height) * (9, 6, 2) + 14 * clouds
    return SKYLIGHT * (0.6, 0.9, 1.2) + haze + SUNLIGHT * (0.3 * np.exp(-28 * sun_angle) + 40 * (sun_angle < 0.012))


def shade(points: Array, normals: Array, colours: Array, gloss: Array, rays: Array) -> Array:
    outside = points[:, 2] > WALL_DISTANCE + 1e-3
    at_wall = points + SUN * ((WALL_DISTANCE - points[:, 2]) / SUN[2])[:, None]
    lit = outside | is_doorway(at_wall[:, 0], at_wall[:, 1])
    for ball in BALLS:
        lit &= np.isinf(distance_to(ball, points + 1e-3 * normals, SUN))
    sunlight = lit[:, None] * SUNLIGHT * (normals @ SUN).clip(0)[:, None]

    to_door = (1.0, 1.4, WALL_DISTANCE) - points
    reach = np.linalg.norm(to_door, axis=1, keepdims=True)
    daylight = SKYLIGHT * (normals * to_door / reach).sum(1, keepdims=True).clip(0) * 0.5 / (1 + reach ** 2)
    bounce = np.array([0.16, 0.12, 0.08]) * (1.3 + normals[:, 1:2] - 0.5 * normals[:, :1]) / (1 + 0.1 * reach ** 2)
    mirrored = rays - 2 * normals * (rays * normals).sum(1, keepdims=True)
    highlight = gloss[:, None] * 6 * (mirrored @ (-0.5, 0.7, -0.51)).clip(0)[:, None] ** 150
    return colours * (0.5 * sunlight + np.where(outside[:, None], 0.6 * SKYLIGHT, daylight + bounce)) + highlight


def trace(rays: Array, eye: Array = EYE) -> tuple[Array, Array]:
    """The light along each ray, and the depth that it comes from."""
    at_wall = np.add(eye, rays * (WALL_DISTANCE / rays[:, 2:]))
    distances = np.array([np.where(rays[:, 1] < -eye[..., 1] / FAR,
                                   -eye[..., 1] / rays[:, 1].clip(None, -1e-9), np.inf),
                          np.where(is_doorway(at_wall[:, 0], at_wall[:, 1]), np.inf, WALL_DISTANCE / rays[:, 2]),
                          *(distance_to(ball, eye, rays) for ball in BALLS)])
    nearest, distance = distances.argmin(0), distances.min(0)
    points = eye + rays * distance.clip(None, FAR)[:, None]
    x, y, z = points.T

    is_floor = (nearest == 0)[:, None]
    tiles = np.where(((np.floor(1.6 * x) + np.floor(1.6 * z)) % 2 == 0)[:, None], (0.55, 0.5, 0.42), (0.2, 0.16, 0.13))
    floor = np.where((z < 8.2)[:, None], tiles, (0.2, 0.26, 0.08))
    mortar = (5 * y % 1 < 0.12) | ((2 * x + np.floor(5 * y) / 2) % 1 < 0.05)
    bricks = np.where(mortar[:, None], (0.5, 0.48, 0.44), (0.45, 0.22, 0.14))
    colours = np.where(is_floor, floor, bricks) * texture(2 * x, 2 * (y + z))[:, None]
    normals = np.where(is_floor, (0.0, 1.0, 0.0), (0.0, 0.0, -1.0))
    emitted = np.zeros_like(rays)
    for index, ball in enumerate(BALLS, 2):
        hit = nearest == index
        colours[hit], normals[hit] = ball.colour, (points[hit] - ball.centre) / ball.radius
        emitted[hit] = ball.glow * np.array(ball.colour)

    light = shade(points, normals, colours, 1.0 * (nearest >= 2), rays) + emitted
    missed = np.isinf(distance)
    light[missed] = sky(rays[missed])
    return light, np.where(missed, FAR, z)


def render(width: int, height: int, samples: int = 1) -> Array:
    """R, G, B and Z, with `samples` squared rays for each pixel."""
    image = np.empty((height, width, 4))
    across = ((np.arange(width * samples) + 0.5) / (width * samples) - 0.5) * VIEW_WIDTH
    for top in range(0, height, 32):
        rows = min(32, height - top)
        down = (0.48 * height - top - (np.arange(rows * samples) + 0.5) / samples) / width * VIEW_WIDTH
        rays = np.stack(np.broadcast_arrays(across, down[:, None], 1.0), -1).reshape(-1, 3)
        light, depth = trace(rays / np.linalg.norm(rays, axis=1, keepdims=True))
        image[top:top + rows, :, :3] = light.reshape(rows, samples, width, samples, 3).mean((1, 3))
        image[top:top + rows, :, 3] = depth.reshape(rows, samples, width, samples).min((1, 3))
    return image


def render_through_lens(width: int, height: int, focus: float, sigma: float, is_disc: bool, samples: int) -> Array:
    """R, G and B through a thin lens that blurs infinity by `sigma` pixels, with `samples` rays for each pixel."""
    random = np.random.default_rng(1981)
    down, across = np.indices((height, width)).reshape(2, -1)
    first_turns = random.random(len(down))
    total, weights = np.zeros((len(down), 3)), np.zeros((len(down), 1))
    for sample in range(samples):
        jitter = random.random((3, len(down)))
        # Rays lie on a sunflower's spiral. For a Gaussian it is weighted, since the tails matter beside a window.
        share = (sample + jitter[2]) / samples
        radius = 2 * np.sqrt(share) if is_disc else 4.5 * share
        weight = np.ones_like(share) if is_disc else radius * np.exp(-radius ** 2 / 2)
        place = radius * sigma * VIEW_WIDTH / width * focus * np.exp(2j * np.pi * (first_turns + 0.381966 * sample))
        offsets = np.stack([place.real, place.imag, 0 * share], -1)
        aims = np.stack([((across + jitter[0]) / width - 0.5) * VIEW_WIDTH,
                         (0.48 * height - down - jitter[1]) / width * VIEW_WIDTH, np.ones_like(share)], -1)
        rays = focus * aims - offsets
        total += weight[:, None] * trace(rays / np.linalg.norm(rays, axis=1, keepdims=True), EYE + offsets)[0]
        weights += weight[:, None]
    return (total / weights).reshape(height, width, 3)


def photograph(light: Array) -> Array:
    """sRGB values from 0 to 1, as a camera with a wide curve and a little grain would give."""
    grain = np.random.default_rng(2010).normal(0, 0.004, light.shape[:2] + (1,))
    luminance = (light @ (0.2126, 0.7152, 0.0722))[..., None]
    return (to_srgb(light * (np.log1p(12 * luminance) / 6) ** 1.3 / luminance) + grain).clip(0, 1)


def to_srgb(linear: Array) -> Array:
    linear = linear.clip(0, 1)
    return np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


def from_srgb(stored: Array) -> Array:
    return np.where(stored <= 0.04045, stored / 12.92, ((stored + 0.055) / 1.055) ** 2.4)
