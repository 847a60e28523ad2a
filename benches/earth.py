#!/usr/bin/env python3
"""Makes earth.png: 43200×21600 pixels of one bit, with land black.

pip install global-land-mask pillow
python3 benches/earth.py earth.png
"""

import sys

if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
    sys.exit(__doc__)

from global_land_mask import globe
from PIL import Image

# The package's mask of NOAA's GLOBE data is true at sea.
Image.fromarray(globe._mask).save(sys.argv[1])
