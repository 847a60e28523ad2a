"""Writes a few small files of each kind into corpus/, for the fuzzer to start from."""

import gzip
import io
import json
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nibabel
import numpy as np
import pyproj
import tifffile
from PIL import Image

HERE = Path(__file__).parent
VOLUME = (np.arange(3 * 20 * 18).reshape(3, 20, 18) // 31 % 5 * 60).astype("u1")
GRAY, RGB = VOLUME[0], np.moveaxis(VOLUME, 0, -1)
SYSTEMS = [
    pyproj.CRS(code).to_wkt(version)
    for code in (4326, 32632, 2263, 3035, 3413)
    for version in ("WKT1_GDAL", "WKT1_ESRI", "WKT2_2019")
]


def tiff() -> Iterator[bytes]:
    def written(array: Any, **options: Any) -> bytes:
        options.setdefault("metadata", None)
        tifffile.imwrite(file := io.BytesIO(), array, **options)
        return file.getvalue()

    for codec in (None, "lzw", "zlib", "packbits", "lzma", "zstd", "lerc", "jpeg"):
        yield written(GRAY, compression=codec, rowsperstrip=16)
        yield written(RGB, compression=codec, tile=(16, 16), bigtiff=True)
    for kind in ("?", ">u2", "i4", "f2", ">f4", "u8"):
        yield written(GRAY[:6, :7].astype(kind))
    for kind in (">i2", "f4"):
        yield written(GRAY.astype(kind), compression="zlib", predictor=True)
    yield written(VOLUME[:, :6], photometric="rgb", planarconfig="separate")
    yield written(VOLUME[:, :6], photometric="minisblack")
    yield written(np.dstack([RGB, GRAY])[:5], extrasamples=["assocalpha"])
    yield written(GRAY, colormap=np.arange(768, dtype="u2").reshape(3, 256) * 80)
    yield written(iter([GRAY[:16, :16], *[None] * 8]), shape=(40, 40), dtype="u1", tile=(16, 16))
    for truncate in (False, True):
        said = {"axes": "ZCYX", "unit": "um", "spacing": 2}
        stack = VOLUME[:, :4, :6].reshape(3, 2, 2, 6)
        yield written(stack, imagej=True, metadata=said, resolution=(2, 3), truncate=truncate)
    keys = [1, 1, 0, 4, 1024, 0, 1, 1, 1026, 34737, 2, 0, 2057, 34736, 1, 0, 3072, 0, 1, 32632]
    scale = '<GDALMetadata><Item sample="0" role="scale">2</Item></GDALMetadata>'
    shared = [(34735, "H", 20, keys), (34736, "d", 1, 6e6), (34737, "s", 0, "a|")]
    shared += [(42112, "s", 0, scale), (42113, "s", 0, "60"), (274, "H", 1, 6)]
    tied = [(33550, "d", 3, (30, 30, 0)), (33922, "d", 6, (0, 0, 0, 5e5, 4e6, 0))]
    for place in (tied, [(34264, "d", 16, (*range(16),))]):
        yield written(GRAY[:6], extratags=[*shared, *place])
    with tifffile.TiffWriter(file := io.BytesIO()) as masked:
        masked.write(GRAY, metadata=None)
        masked.write(GRAY > 0, subfiletype=4, photometric="mask", metadata=None)
    yield file.getvalue()
    for codec in ("group3", "group4", "tiff_ccitt"):
        Image.fromarray(GRAY > 99).save(file := io.BytesIO(), "TIFF", compression=codec)
        yield file.getvalue()


def qmk() -> Iterator[bytes]:
    """The fixtures, with their lists in stored blocks so that a change hits one value."""
    for path in (HERE.parent / "tests/fixtures").glob("*.qmk"):
        file = path.read_bytes()
        yield file
        plain, rest = file[:24], file[24:-4] if file[8] == 3 else b""
        while rest:
            name, (data, rest) = rest[:4], counted(rest[4:])
            if (head := {b"VALZ": 7, b"CELL": 0, b"ROWS": 0}.get(name)) is not None:
                data, lists = data[:head], data[head:]
                while lists:
                    packed, lists = counted(lists)
                    stored = zlib.compress(zlib.decompress(packed, -15), 0)[2:-4]
                    data += struct.pack("<Q", len(stored)) + stored
            plain += name + struct.pack("<Q", len(data)) + data
        yield plain + file[-4:]


def counted(data: bytes) -> tuple[bytes, bytes]:
    end = 8 + int.from_bytes(data[:8], "little")
    return data[8:end], data[end:]


def npy() -> Iterator[bytes]:
    for kind in ("?", "u1", ">i2", "f2", "f4", "u8"):
        for array in (GRAY[:5, :9], VOLUME[:, :4, :5], VOLUME[None, :, :3, :1]):
            for ordered in (np.ascontiguousarray, np.asfortranarray):
                np.save(file := io.BytesIO(), ordered(array, kind))
                yield file.getvalue()


def nifti() -> Iterator[bytes]:
    versions: list[Any] = [nibabel.Nifti1Image, nibabel.Nifti2Image]
    for version in versions:
        for kind in ("u1", "i2", "f4"):
            for shape in ((6, 5, 4), (5, 4, 3, 2), (12, 10)):
                image = version(
                    GRAY.ravel()[:120].reshape(shape).astype(kind), np.diag([1, 2, 3, 1])
                )
                yield image.to_bytes()
        image.set_qform(image.affine[[1, 0, 2, 3]], 1)
        image.set_sform(None, 0)
        image.set_data_dtype("i2")
        yield from (image.to_bytes(), gzip.compress(image.to_bytes(), 0))


def pnm() -> Iterator[bytes]:
    yield from (b"P1\n# a\n3 2\n101 010", b"P2 2 2 999 0 1 500 999", b"P3 1 2 9 1 2 3 9 9 9")
    yield from (b"P4 9 2\r\nabcd" * 2, b"P5 2 2 255 abcd" * 2, b"P6 1 1 30000 abcdef")
    for kind in (b"RGB_ALPHA", b"CMYK", b"GRAYSCALE"):
        yield b"P7\nWIDTH 2\nHEIGHT 1\nDEPTH 4\nMAXVAL 200\nTUPLTYPE %b\nENDHDR\nabcdefgh" % kind


def shapes() -> Iterator[bytes]:
    ring = [[1, 1], [30, 2.5], [9, 2e1], [1, 1]]
    polygon = {"type": "Polygon", "coordinates": [ring, ring[::-1]]}
    several = [
        {"type": "MultiPolygon", "coordinates": [[ring]]},
        {"type": "Point", "coordinates": [1, 2]},
    ]
    features = [
        {
            "type": "Feature",
            "properties": {"category_id": 3, "é": [None, True]},
            "geometry": geometry,
        }
        for geometry in (polygon, {"type": "GeometryCollection", "geometries": several})
    ]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32632"}}
    masks = [{"size": [6, 8], "counts": counts} for counts in ([6, 40, 2], "6X12")]
    annotations = [
        {"image_id": 1, "category_id": 2, "segmentation": own}
        for own in (*masks, [[1, 1, 7, 2, 4.5, 9]])
    ]
    data_set = {
        "images": [{"id": 1, "width": 8, "height": 6, "file_name": "a"}],
        "annotations": annotations,
    }
    collection = {"type": "FeatureCollection", "features": features}
    for document in (polygon, collection, {**collection, "crs": crs}, *masks, masks, data_set):
        yield from (json.dumps(document).encode(code) for code in ("utf-8", "utf-16"))


def queries() -> Iterator[bytes]:
    yield b"Harbor\n---\n0 3 4 2 # home\n(1, 2), (0, 0)\n"
    yield b'name,Start X (px),start_y,goal_x,goal_y\npx\n"a, b",0,3,4,2\n#REF!,1,2,3,4'
    yield from (b"# y0 x0 y1 x1\n3e0 0 2 4", "lon1;lat1;lon2;lat2\r\n1,5;2;3;4".encode("utf-16"))


def beside() -> Iterator[bytes]:
    yield b"30\n0\n0\n-30\n500000\n4000000\n"
    yield b"image: map.pgm\nmode: scale\nresolution: 0.05\norigin: [1, 2, 0.5]\nnegate: 0\n" + (
        b"occupied_thresh: 0.65\nfree_thresh: 0.196\n"
    )
    yield from (system.encode() for system in SYSTEMS)
    yield (
        f"<PAMDataset><SRS>{SYSTEMS[0]}</SRS><GeoTransform>9, 1, 0, 45, 0, -1</GeoTransform>"
        '<PAMRasterBand band="1"><NoDataValue>9</NoDataValue><Scale>2</Scale>'
        '<ColorTable><Entry c1="9"/></ColorTable></PAMRasterBand></PAMDataset>'
    ).encode()


def ome() -> Iterator[bytes]:
    """The target adds the closing tag, and has 12 pages."""
    sizes = 'PhysicalSizeX="0.5" PhysicalSizeXUnit="nm" PhysicalSizeY="2" PhysicalSizeZ="3"'
    planes = '<TiffData IFD="0" PlaneCount="6"/><TiffData FirstT="1" IFD="6" PlaneCount="6">'
    for order, inside in (
        ("XYCZT", ""),
        ("XYZCT", f'<Channel SamplesPerPixel="1"/>{planes}<UUID>a</UUID></TiffData>'),
    ):
        pixels = f'<Pixels DimensionOrder="{order}" SizeC="2" SizeZ="3" SizeT="2" {sizes}>'
        image = f"<Image>{pixels}{inside}</Pixels></Image>"
        yield from (f'<?xml version="1.0"?><OME UUID="a">{image * n}'.encode() for n in (1, 2))


def words() -> Iterator[bytes]:
    yield from (
        b"2.5 km",
        b"10ha",
        b"1,000 mm3",
        b"0.5x0.5x2 um",
        b"1,3..7,#ff0000",
        b"1=5,2..4=nodata",
    )
    yield from (b"old;new\r\n1;2\r\n3..9;-1,5\r\n", b"EPSG:32632", SYSTEMS[4].encode())
    yield b"+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996 +ellps=airy +towgs84=446,-125,542 +units=m"


def df() -> Iterator[bytes]:
    yield from (b"G W gbwwb W B", b"GGGBWGGBWWWWWWWWWWWWW")


for seeds in (tiff, qmk, npy, nifti, pnm, shapes, queries, beside, ome, words, df):
    (folder := HERE / "corpus" / seeds.__name__).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds()):
        (folder / f"seed-{number}").write_bytes(seed)
