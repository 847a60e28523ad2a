"""Checks least-cost paths against scikit-image, and clearances against Shapely."""

from typing import Any

import numpy as np
import shapely
from common import SCRATCH, Array, Tally, quadmask
from scipy import ndimage
from skimage import graph

rng = np.random.default_rng(23)
tally = Tally()
route_through_array: Any = graph.route_through_array


def field(blur: float) -> Array:
    smooth = ndimage.gaussian_filter(rng.normal(size=(300, 400)), blur)
    return np.asarray(smooth / smooth.std())


def costs() -> None:
    maps = [np.exp(field(blur)).astype("f4") for blur in (0, 9)]
    maps += [2 ** np.digitize(field(blur), [-1, 0, 1]) for blur in (1, 8, 40)]
    maps += [np.where(np.abs(field(20)) < 0.05, 1, 30)]
    shares = []
    for number, pixels in enumerate(maps):
        np.save(SCRATCH / "costs.npy", pixels)
        for x0, y0, x1, y1 in rng.integers(0, 300, (5, 4)):
            ours = quadmask("path", SCRATCH / "costs.npy", x0, y0, x1, y1, "--cost=values")["cost"]
            shares.append(ours / route_through_array(pixels.astype(float), (y0, x0), (y1, x1))[1])
            tally.check(f"map {number} costs {shares[-1]} of the peer's", shares[-1] <= 1.01)
    tally.check("most cost less", bool(np.quantile(shares, 0.9) < 1))


def clearances() -> None:
    for blur, radius in (3, 0.4), (5, 2.5), (9, 5):
        walls = field(blur) > 1.3
        np.save(SCRATCH / "walls.npy", walls)
        y, x = np.nonzero(walls)
        options = [f"--clearance={radius}", "--snap"]
        points = quadmask("path", SCRATCH / "walls.npy", 50, 50, 350, 250, *options)["points"]
        gap = shapely.distance(shapely.LineString(points), shapely.box(x, y, x + 1, y + 1)).min()
        tally.check(f"a clearance of {radius} keeps {gap}", radius - 1e-6 <= gap < radius + 0.5)


costs()
clearances()
tally.finish()
