#!/usr/bin/env python3
"""Writes a large grid in each format, and runs `gsp info` on it with 4 GB of address space.

usage: fuzz/limits.py GSP [--gigabytes N] FORMAT:MILLIONS_OF_LINKS...
   as: fuzz/limits.py target/release/gsp csv:10 geojson:2.5 csv.zip:10

It fails if gsp crashes. A refusal with a message is a result.
"""

import argparse
import os
import resource
import sqlite3
import struct
import subprocess
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

# Every node has a link to the east and one to the north, so a row of the grid has 2,000 links.
WIDTH = 1000
Writer = Callable[[Path, int], None]


def latitude(row: int) -> str:
    return f"{40 + row / 10_000:.4f}"


def fill(template: str, rows: int) -> Iterator[bytes]:
    """One row's text for each row. @ and ^ stand for its number and the next, ~ and ` for their latitudes."""
    text = template.encode()
    for row in range(1, rows + 1):
        values = {
            "@": str(row),
            "^": str(row + 1),
            "~": latitude(row),
            "`": latitude(row + 1),
        }
        filled = text
        for mark, value in values.items():
            filled = filled.replace(mark.encode(), value.encode())
        yield filled


def nodes(form: str, rows: int) -> Iterator[bytes]:
    each = (form.format(id=f"@{c:03}", x=f"9.{c:03}", y="~") for c in range(WIDTH))
    return fill("".join(each), rows + 1)


def links(form: str, rows: int) -> Iterator[bytes]:
    each = []
    for c in range(WIDTH):
        east = (c + 1) % WIDTH
        start = {"a": f"@{c:03}", "ax": f"9.{c:03}", "ay": "~", "cost": 100 + c % 900}
        each.append(form.format(b=f"@{east:03}", bx=f"9.{east:03}", by="~", **start))
        each.append(form.format(b=f"^{c:03}", bx=f"9.{c:03}", by="`", **start))
    return fill("".join(each), rows)


def text(
    head: str, node: str, middle: str, link: str, tail: str
) -> Callable[[int], Iterator[bytes]]:
    def pieces(rows: int) -> Iterator[bytes]:
        yield head.replace("NODES", str((rows + 2) * WIDTH)).encode()
        yield from nodes(node, rows)
        yield middle.encode()
        for row, piece in enumerate(links(link, rows), 1):
            yield piece.rstrip(b",") if row == rows else piece
        yield tail.encode()

    return pieces


TEXTS = {
    "csv": text("from,to,cost\r\n", "", "", "{a},{b},{cost}\r\n", ""),
    "sites.csv": text("name,lon,lat\n", "{id},{x},{y}\n", "", "", ""),
    "wkt.csv": text(
        "cost,WKT\n", "", "", '{cost},"LINESTRING ({ax} {ay}, {bx} {by})"\n', ""
    ),
    "stp": text(
        "SECTION Graph\nNodes NODES\n", "", "", "E {a} {b} {cost}\n", "END\nEOF\n"
    ),
    "json": text(
        '{"nodes":[',
        '{{"id":{id}}},',
        '{"id":0}],"edges":[',
        '{{"source":{a},"target":{b},"cost":{cost}}},',
        "]}",
    ),
    "gml": text(
        "graph [\n",
        "node [ id {id} ]\n",
        "",
        "edge [ source {a} target {b} cost {cost} ]\n",
        "]\n",
    ),
    "graphml": text(
        '<graphml><key id="c" attr.name="cost"/><graph>\n',
        '<node id="{id}"/>\n',
        "",
        '<edge source="{a}" target="{b}"><data key="c">{cost}</data></edge>\n',
        "</graph></graphml>\n",
    ),
    "geojson": text(
        '{"type":"FeatureCollection","features":[',
        "",
        "",
        '{{"type":"Feature","properties":{{"cost":{cost}}},"geometry":'
        '{{"type":"LineString","coordinates":[[{ax},{ay}],[{bx},{by}]]}}}},',
        "]}",
    ),
    "kml": text(
        "<kml><Document>\n",
        "",
        "",
        "<Placemark><name>{a}</name><LineString>"
        "<coordinates>{ax},{ay} {bx},{by}</coordinates></LineString></Placemark>\n",
        "</Document></kml>\n",
    ),
    "osm": text(
        "<osm>\n",
        '<node id="{id}" lon="{x}" lat="{y}"/>\n',
        "",
        '<way id="{a}{b}"><nd ref="{a}"/><nd ref="{b}"/><tag k="highway" v="road"/></way>\n',
        "</osm>\n",
    ),
}


def save(path: Path, pieces: Iterable[bytes]) -> None:
    with path.open("wb") as file:
        file.writelines(pieces)


def save_zipped(path: Path, files: dict[str, Iterable[bytes]]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, pieces in files.items():
            with archive.open(name, "w", force_zip64=True) as file:
                file.writelines(pieces)


def zipped_csv(path: Path, rows: int) -> None:
    save_zipped(path, {"links.csv": TEXTS["csv"](rows)})


def zipped_repeats(path: Path, rows: int) -> None:
    """One link over and over, which packs to almost nothing."""
    save_zipped(
        path, {"links.csv": [b"from,to,cost\n"] + [b"a,b,1\n" * 2 * WIDTH] * rows}
    )


def workbook(path: Path, rows: int) -> None:
    titles = (
        f'<c t="inlineStr"><is><t>{title}</t></is></c>'
        for title in ["from", "to", "cost"]
    )
    head = f"<worksheet><sheetData><row>{''.join(titles)}</row>"
    link = "<row><c><v>{a}</v></c><c><v>{b}</v></c><c><v>{cost}</v></c></row>"
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    relation = (
        '<Relationships><Relationship Id="r" Type="{}/{}" Target="{}"/></Relationships>'
    )
    parts = {
        "[Content_Types].xml": "<Types/>",
        "_rels/.rels": relation.format(kind, "officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": relation.format(
            kind, "worksheet", "worksheets/1.xml"
        ),
        "xl/workbook.xml": f'<workbook xmlns:r="{kind}"><sheets>'
        '<sheet name="Links" sheetId="1" r:id="r"/></sheets></workbook>',
    }
    sheet = text(head, "", "", link, "</sheetData></worksheet>")(rows)
    files: dict[str, Iterable[bytes]] = {
        name: [part.encode()] for name, part in parts.items()
    }
    save_zipped(path, files | {"xl/worksheets/1.xml": sheet})


def binary_lines(prefix: bytes, rows: int) -> Iterator[bytes]:
    """For each row, its links as `prefix` and four little-endian coordinates."""
    here, above = b"<-here->", b"<-above>"
    xs = [struct.pack("<d", 9 + c / 1000) for c in range(WIDTH)]
    pairs = zip(xs, xs[1:] + xs[:1], strict=True)
    row = b"".join(
        prefix + x + here + e + here + prefix + x + here + x + above for x, e in pairs
    )
    for number in range(rows):
        y, next_y = (struct.pack("<d", float(latitude(number + up))) for up in (0, 1))
        yield row.replace(here, y).replace(above, next_y)


def shapefile(path: Path, rows: int) -> None:
    record = struct.pack(">2i", 1, 40) + struct.pack("<i32x3i", 3, 1, 2, 0)
    words = 50 + 44 * 2 * WIDTH * rows
    with path.open("wb") as file:
        file.write(struct.pack(">i20xi", 9994, words) + struct.pack("<2i64x", 1000, 3))
        file.writelines(binary_lines(record, rows))


def geopackage(path: Path, rows: int) -> None:
    database = sqlite3.connect(path)
    database.executescript("""
        PRAGMA journal_mode = OFF;
        CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
        INSERT INTO gpkg_spatial_ref_sys VALUES (4326, 'EPSG', 4326, '');
        CREATE TABLE gpkg_contents (table_name, description);
        CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id);
        INSERT INTO gpkg_geometry_columns VALUES ('links', 'geom', 'LINESTRING', 4326);
        CREATE TABLE links (fid INTEGER PRIMARY KEY, geom, cost);
        CREATE TABLE starts AS WITH RECURSIVE s(at) AS
            (VALUES (1) UNION ALL SELECT at + 49 FROM s LIMIT 2000) SELECT at FROM s;
    """)
    for row in binary_lines(b"GP\0\1" + struct.pack("<ibii", 4326, 1, 2, 2), rows):
        database.execute(
            "INSERT INTO links SELECT NULL, substr(?, at, 49), at FROM starts", [row]
        )
    database.commit()
    database.close()


def varint(number: int) -> bytes:
    return (
        bytes([number])
        if number < 128
        else bytes([number & 127 | 128]) + varint(number >> 7)
    )


def field(number: int, value: int | bytes) -> bytes:
    if isinstance(value, int):
        return varint(number << 3) + varint(value)
    return varint(number << 3 | 2) + varint(len(value)) + value


def pbf_block(kind: bytes, data: bytes) -> bytes:
    blob = field(2, len(data)) + field(3, zlib.compress(data, 1))
    header = field(1, kind) + field(3, len(blob))
    return struct.pack(">i", len(header)) + header + blob


def osm_pbf(path: Path, rows: int) -> None:
    def run(first: int, step: int, count: int) -> bytes:
        return varint(2 * first) + varint(2 * step) * (count - 1)

    def block(group: bytes) -> bytes:
        strings = field(1, b"") + field(1, b"highway") + field(1, b"road")
        return pbf_block(b"OSMData", field(1, strings) + field(2, group))

    def pieces() -> Iterator[bytes]:
        yield pbf_block(b"OSMHeader", field(4, b"DenseNodes"))
        for row in range(rows + 1):
            ids, ys = (
                run(row * WIDTH, 1, WIDTH + 1),
                run(400_000_000 + 1000 * row, 0, WIDTH + 1),
            )
            xs = run(90_000_000, 10_000, WIDTH + 1)
            yield block(field(2, field(1, ids) + field(8, ys) + field(9, xs)))
        # Numbers are padded to a fixed length, so that every way starts alike.
        tags = field(1, 1) + field(2, b"\1") + field(3, b"\2")
        start = field(3, tags + field(8, bytes(7)))[:-7]
        for row in range(rows):
            firsts = (2 * node for node in range(row * WIDTH, (row + 1) * WIDTH))
            padded = [
                bytes(n >> s & 127 | 128 for s in (0, 7, 14, 21)) + b"\0"
                for n in firsts
            ]
            steps = [b"\x82\0", varint(2 * WIDTH)]
            yield block(
                b"".join(start + first + step for first in padded for step in steps)
            )

    save(path, pieces())


BINARIES: dict[str, Writer] = {
    "csv.zip": zipped_csv,
    "repeats.zip": zipped_repeats,
    "xlsx": workbook,
    "shp": shapefile,
    "gpkg": geopackage,
    "osm.pbf": osm_pbf,
}


def measure(gsp: str, case: str, gigabytes: float, options: list[str]) -> bool:
    """Prints what becomes of one file, and tells whether gsp ended in good order."""
    ending, millions = case.split(":")
    rows, cap = round(float(millions) * 1e6 / (2 * WIDTH)), int(gigabytes * 1e9)
    with (
        tempfile.TemporaryDirectory() as folder,
        tempfile.TemporaryFile("w+") as messages,
    ):
        path = Path(folder, f"grid.{ending}")
        if ending in TEXTS:
            save(path, TEXTS[ending](rows))
        else:
            BINARIES[ending](path, rows)
        command = [
            gsp,
            "info",
            *(option.replace("{}", str(path)) for option in options),
        ]
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=messages)
        resource.prlimit(child.pid, resource.RLIMIT_AS, (cap, cap))
        _, status, usage = os.wait4(child.pid, 0)
        messages.seek(0)
        last = "".join(messages.readlines()[-2:]).replace(folder, "").strip()
        print(
            f"{case:18}{path.stat().st_size / 1e6:6.0f} MB of file{usage.ru_maxrss / 1e3:6.0f} MB of"
            f" memory{usage.ru_utime + usage.ru_stime:6.1f} s  {last if status else 'read'}",
            flush=True,
        )
    return os.WIFEXITED(status) and "panicked" not in last


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("gsp")
    parser.add_argument("--gigabytes", type=float, default=4)
    parser.add_argument(
        "--options", default="{}", help="those of gsp info; {} is the file"
    )
    parser.add_argument(
        "cases", nargs="+", help=f"formats: {', '.join([*TEXTS, *BINARIES])}"
    )
    given = parser.parse_args()
    results = [
        measure(given.gsp, it, given.gigabytes, given.options.split())
        for it in given.cases
    ]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
