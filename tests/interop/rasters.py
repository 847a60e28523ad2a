"""Reads what GDAL, libtiff, Pillow, NumPy and pycocotools write, and has them read what we write."""

import itertools
import json
import warnings
from typing import Any

import numpy as np
import rasterio
from common import SCRATCH, Array, Tally, quadmask
from PIL import Image
from pycocotools import mask as coco

warnings.simplefilter("ignore")
RANDOM = np.random.default_rng(857)
HEIGHT, WIDTH = 70, 301
TIF = SCRATCH / "a.tif"
TILES: dict[str, Any] = {"tiled": True, "blockxsize": 32, "blockysize": 48}
tally = Tally()


def labels(*planes: int) -> Array:
    """Blocks of the values 0 to 3, with specks."""
    blocks = RANDOM.integers(0, 4, (*planes, 10, 43)).repeat(7, -1).repeat(7, -2)
    return np.where(RANDOM.random(blocks.shape) < 0.02, 3, blocks)


def gdal(bands: Array, valid: Array | None = None, **options: Any) -> None:
    size = {"count": len(bands), "height": HEIGHT, "width": WIDTH, "dtype": bands.dtype}
    with rasterio.open(TIF, "w", driver="GTiff", **size, **options) as file:
        file.write(bands)
        if valid is not None:
            file.write_mask(valid)


def samples_and_codecs() -> None:
    kinds = ["uint8", "int8", "uint16", "int16", "uint32", "int64", "uint64", "float32", "float64"]
    codecs = ["none", "lzw", "deflate", "packbits", "zstd", "lzma", "lerc", "lerc_zstd"]
    for kind, codec, tiles in itertools.product(kinds, codecs, [{}, TILES]):
        if codec.startswith("lerc") and kind.endswith("int64"):
            continue
        bands = (labels(3) * 41).astype(kind)
        options: dict[str, Any] = {"compress": codec, "photometric": "minisblack", **tiles}
        options["interleave"] = RANDOM.choice(["pixel", "band"])
        options["endianness"] = RANDOM.choice(["little", "big"])
        if codec in ("lzw", "deflate", "zstd"):
            options["predictor"] = 3 if kind.startswith("float") else 2
        gdal(bands, **options)
        tally.reads(f"{kind} {options}", TIF, bands[1] == 82, "--band", 2, "--value", 82)


def lerc_masks() -> None:
    for tiles in ({}, TILES):
        colors = (labels(4) * 41).astype("uint8")
        colors[3] = (labels() > 0) * 255
        gdal(colors, compress="lerc", photometric="rgb", alpha="yes", **tiles)
        tally.reads("LERC's alpha", TIF, colors[3] == 255, "--band", "alpha", "--value", 255)
        reals = labels(2).astype("float32")
        reals[reals == 3] = np.nan
        gdal(reals, compress="lerc", interleave="pixel", **tiles)
        tally.reads("LERC's NaN", TIF, np.isnan(reals[1]), "--band", 2, "--value", "nan")


def odd_widths() -> None:
    widths = [1, 2, 3, 5, 7, 9, 12, 15, 17, 24, 31]
    layouts = itertools.product([{}, TILES], ["pixel", "band"], ["little", "big"])
    for bits, (tiles, interleave, order) in itertools.product(widths, layouts):
        top = 2**bits - 1 - (bits > 1)
        bands = ((labels(2) == 1) * top).astype(np.min_scalar_type(2**bits - 1))
        gdal(bands, nbits=bits, interleave=interleave, endianness=order, **tiles)
        name = f"{bits} bits {tiles} {interleave} {order}"
        tally.reads(name, TIF, bands[1] == top, "--band", 2, "--value", top)
    halves = (labels(1) / 10).astype("float32")
    gdal(halves, nbits=16)
    tally.reads("16-bit float", TIF, halves[0] == np.float32(0.1), "--value", 0.1)


def nodata() -> None:
    bands, valid = labels(1).astype("uint8"), labels() > 0
    for is_inside in (True, False):
        with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=is_inside):
            gdal(bands, valid, **TILES)
        tally.reads(f"mask {is_inside}", TIF, valid & (bands[0] != 1), "--value", 1, "--invert")
        tally.reads("mask ignored", TIF, bands[0] == 1, "--value", 1, "--nodata", "none")
    for kind, value in [("int16", -9999), ("float32", np.nan), ("float64", -1.5)]:
        for codec in ("deflate", "lerc_deflate"):
            holed = bands.astype(kind)
            holed[:, :, 60:200] = value
            gdal(holed, nodata=value, sparse_ok=True, compress=codec, **TILES)
            tally.reads(f"sparse {kind} {codec}", TIF, holed[0] > 0, "--value", 0, "--invert")


def pillow() -> None:
    pages = labels(3).astype("uint8")
    for codec, info in [("tiff_ccitt", {}), ("group3", {}), ("group3", {292: 5}), ("group4", {})]:
        Image.fromarray(pages[0] == 1).save(TIF, compression=codec, tiffinfo=info)
        tally.reads(f"{codec} {info}", TIF, pages[0] != 1)
    for mode, quality in itertools.product(["L", "RGB", "YCbCr", "CMYK"], [90, 100]):
        picture = Image.fromarray(pages[0] == 1).convert("RGB").convert(mode)
        picture.save(TIF, compression="jpeg", quality=quality, strip_size=9000)
        tally.reads(f"JPEG {mode}", TIF, pages[0] != 1)
    gdal(np.stack([(pages[0] == 1) * np.uint8(255)] * 3), compress="jpeg", photometric="ycbcr")
    tally.reads("subsampled JPEG", TIF, pages[0] != 1)

    frames = [Image.fromarray(page) for page in pages]
    for frame in frames:
        frame.putpalette([9, 9, 9, 200, 0, 0, 0, 200, 0, 0, 0, 200])
    frames[0].save(SCRATCH / "a.bmp")
    tally.reads("BMP", SCRATCH / "a.bmp", pages[0] == 2, "--value", 2)
    for ending, value in [("gif", 2), ("png", 2), ("tif", 2), ("webp", "#00c800")]:
        path = SCRATCH / f"frames.{ending}"
        frames[0].save(path, save_all=True, append_images=frames[1:], lossless=True, optimize=False)
        for number, page in enumerate(pages, 1):
            tally.reads(f"{ending} {number}", path, page == 2, "--page", number, "--value", value)


def arrays() -> None:
    path = SCRATCH / "a.npy"
    for kind, is_fortran in itertools.product(["?", "i1", "<u2", ">i4", ">f2", "<f8"], [0, 1]):
        order = np.asfortranarray if is_fortran else np.ascontiguousarray
        volume = labels(3).astype(kind)
        np.save(path, order(volume[0]))
        tally.reads(f"{kind} {is_fortran}", path, volume[0] != 0)
        np.save(path, order(volume))
        tally.reads(f"{kind} {is_fortran} page", path, volume[1] != 0, "--page", 2)
        np.save(path, order(volume.transpose(1, 2, 0)))
        tally.reads(f"{kind} {is_fortran} band", path, volume[2] != 0, "--band", 3)


def what_we_write() -> None:
    source, runs = SCRATCH / "source.npy", SCRATCH / "a.json"
    for pixels in (labels() == 1, labels() >= 0, labels() < 0, RANDOM.random((900, 2500)) < 0.5):
        np.save(source, pixels)
        quadmask("convert", source, TIF)
        with rasterio.open(TIF) as file:
            tally.check("GDAL reads ours", np.array_equal(file.read(1), pixels))
        tally.check("ours is black", np.array_equal(np.array(Image.open(TIF)), ~pixels))
        theirs = coco.encode(np.asfortranarray(pixels, dtype="uint8"))
        quadmask("convert", source, runs)
        tally.check("COCO", json.loads(runs.read_text())["counts"] == theirs["counts"].decode())
        tally.reads("COCO string", runs, pixels)
        quadmask("convert", source, runs, "--coco-list")
        ours = coco.frPyObjects(json.loads(runs.read_text()), *pixels.shape)
        tally.check("COCO list", ours == theirs)


if __name__ == "__main__":
    for part in (samples_and_codecs, lerc_masks, odd_widths, nodata, pillow, arrays, what_we_write):
        part()
    tally.finish()
