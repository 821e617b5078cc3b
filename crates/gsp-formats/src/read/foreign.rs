//! Formats that gsp does not read, so that a message can say what a file is.

/// Where a format's signature stands, the signature, and what to tell the user.
const SIGNATURES: &[(usize, &[u8], &str)] = &[
    (
        0,
        b"\xd0\xcf\x11\xe0",
        "this is an old .xls workbook or has a password; save it as plain .xlsx or CSV",
    ),
    (0, b"\x1f\x8b", "the file is compressed with gzip; unpack it first"),
    (4, b"1AY&SY", "the file is compressed with bzip2; unpack it first"),
    (0, b"\xfd7zXZ\0", "the file is compressed with xz; unpack it first"),
    (0, b"\x28\xb5\x2f\xfd", "the file is compressed with Zstandard; unpack it first"),
    (0, b"7z\xbc\xaf\x27\x1c", "this is a 7-Zip archive; unpack it first"),
    (0, b"Rar!\x1a\x07", "this is a RAR archive; unpack it first"),
    (257, b"ustar\0", "this is a tar archive; unpack it first"),
    (257, b"ustar  \0", "this is a tar archive; unpack it first"),
    (0, b"PAR1\x15", "this is a Parquet file; export it as GeoPackage or CSV"),
    (0, b"ARROW1\0", "this is an Arrow or Feather file; export it as GeoPackage or CSV"),
    (0, b"fgb\x03", "this is a FlatGeobuf file; export it as GeoPackage"),
    (0, b"\xff\xe0\x04o5m", "this is OpenStreetMap's .o5m; convert it to .osm.pbf"),
    (0, b"\x89HDF", "this is an HDF5 or netCDF file; export its tables as CSV"),
    (0, b"CDF\x01", "this is a netCDF file; export its tables as CSV"),
    (0, b"CDF\x02", "this is a netCDF file; export its tables as CSV"),
    (4, b"Standard Jet DB", "this is an Access database; export it as GeoPackage or CSV"),
    (4, b"Standard ACE DB", "this is an Access database; export it as GeoPackage or CSV"),
    (0, b"MATLAB 5.0 MAT", "this is a MATLAB file; export its tables as CSV"),
    (0, b"\x93NUMPY", "this is a NumPy array; save it as CSV, with a header"),
    (0, b"%PDF-", "this is a PDF document; export the data behind it as CSV or GeoPackage"),
    (0, b"AutoCAD Binary DXF", DRAWING),
    (0, b"PROJCS[\"", SYSTEM),
    (0, b"GEOGCS[\"", SYSTEM),
];
const SYSTEM: &str = "this is the coordinate system of a Shapefile; name the .shp";
const DRAWING: &str = "this is a CAD drawing; open it in a GIS and export a layer as GeoPackage";

/// What `file` is and what to do about it, if it is of a known format that gsp does not read.
pub(super) fn identify(file: &[u8]) -> Option<&'static str> {
    let is_signed = |(at, signature, _): &&(usize, &[u8], &str)| {
        file.get(*at..).is_some_and(|rest| rest.starts_with(signature))
    };
    let by_signature = SIGNATURES.iter().find(is_signed).map(|known| known.2);
    by_signature.or(match file {
        [0x89, b'P', b'N', b'G', ..]
        | [0xff, 0xd8, 0xff, ..]
        | [b'I', b'I', 42 | 43, 0, ..]
        | [b'M', b'M', 0, 42 | 43, ..] => {
            Some("this is an image or a raster; gsp needs a layer of points or lines")
        }
        [b'A', b'C', b'1', b'0', _, _, 0, ..] => Some(DRAWING),
        [0x80, 2..=5, .., b'.'] => {
            Some("this is a Python pickle, which is never run; write the graph as GraphML")
        }
        [3 | 0x30 | 0x83, _, 1..=12, 1..=31, _, _, _, 0, ..] => {
            Some("this is a dBASE table; if it belongs to a Shapefile, name the .shp")
        }
        _ => None,
    })
}
