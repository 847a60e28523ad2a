"""Checks COCO's polygons against pycocotools. An argument sets how many annotations of each size."""

import json
import sys

import numpy as np
from common import SCRATCH, Tally, quadmask
from pycocotools.coco import COCO

random = np.random.default_rng(1)


def polygon(width: int, height: int) -> list[float]:
    """One that may be tiny, cross itself, repeat a vertex, or lie far outside the image."""
    reach = random.choice([0.03, 0.3, 1, 10])
    offsets = random.uniform(-reach, reach, (random.integers(3, 10), 2))
    vertices = (random.uniform(-0.1, 1.1, 2) + offsets) * (width, height)
    grain = random.choice([1, 2, 10, 100, 1e9])
    numbers: list[float] = (np.round(vertices * grain) / grain).ravel().tolist()
    return numbers + numbers[: random.choice([0, 0, 1, 2])]


def main() -> None:
    tally, count = Tally(), int(sys.argv[1]) if len(sys.argv) > 1 else 100
    for width, height in [(64, 48), (7, 131), (3, 2), (150, 1)]:
        annotations = [
            {
                "id": number,
                "image_id": 7,
                "segmentation": [polygon(width, height) for _ in range(random.integers(1, 4))],
            }
            for number in range(count)
        ]
        image = {"id": 7, "width": width, "height": height}
        path, stack = SCRATCH / "coco.json", SCRATCH / "stack.npy"
        path.write_text(json.dumps({"annotations": annotations, "images": [image]}))
        peer = COCO()
        peer.imgs = {7: image}
        quadmask("convert", path, stack, "--stack", "--keep-values")
        for annotation, ours in zip(annotations, np.load(stack), strict=True):
            tally.check(str(annotation), np.array_equal(ours, peer.annToMask(annotation)))
    tally.finish()


main()
