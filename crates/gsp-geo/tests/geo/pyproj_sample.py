"""Prints a sample of EPSG's systems, one to a line, with what PROJ makes of a place in each.

The fields are: whether PROJ knows the datum's place, the longitude and latitude on WGS 84, x and y
there and 100 m on, and the system's spellings.
"""

import contextlib

from pyproj import CRS, Geod, Transformer
from pyproj.database import query_crs_info
from pyproj.exceptions import ProjError

STRIDE = 23
# National grids, and a system of each kind that has gone wrong.
CHOSEN = """2039 2046 2056 2065 2154 2169 2180 2193 2263 3006 3031 3034 3035 3347 3375 3413 3844 3857
4087 4807 5070 5513 5514 6933 6991 9377 21781 23700 25832 27200 27572 27700 28992 31287 31370 31467"""

systems = query_crs_info("EPSG", ["PROJECTED_CRS", "GEOGRAPHIC_2D_CRS"])
for place, system in enumerate(systems):
    if place % STRIDE and system.code not in CHOSEN.split():
        continue
    crs = CRS.from_epsg(system.code)
    west, south, east, north = system.area_of_use.bounds
    # Off the middle, where many mistakes cancel.
    longitude = (west + 0.6 * (east - west + 360 * (east < west)) + 180) % 360 - 180
    here = longitude, south + 0.65 * (north - south)
    try:
        transformer = Transformer.from_crs(4326, crs, always_xy=True)
    except ProjError:
        continue
    ends = (
        *transformer.transform(*here),
        *transformer.transform(*Geod(ellps="WGS84").fwd(*here, 30, 100)[:2]),
    )
    with contextlib.suppress(ProjError):
        transformer = transformer.get_last_used_operation()
    spellings = [f"EPSG:{system.code}"]
    for edition in "WKT1_GDAL", "WKT1_ESRI", "WKT2_2019":
        with contextlib.suppress(ProjError):
            spellings.append(crs.to_wkt(edition))
    is_placed = "ballpark" not in transformer.description.lower()
    print(is_placed, *here, *ends, *spellings, sep="\t")
