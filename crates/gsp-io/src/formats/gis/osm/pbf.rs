//! The .osm.pbf format: a run of compressed blocks, each with its own table of strings.
//!
//! The numbers of fields are those of OpenStreetMap's `fileformat.proto` and `osmformat.proto`.

use std::borrow::Cow;
use std::io::Read;

use flate2::read::ZlibDecoder;
use gsp_core::Point;

use super::protobuf::{byte_fields, deltas, number_field, numbers, repeated, signed};
use super::{Body, Element, Kind, Member, Visit};
use crate::error::{Result, bail, quoted};
use crate::formats::gis::bytes::{Bytes, cut_short, damaged};
use crate::memory;

/// The format's own limit on an unpacked block.
const MAX_BLOCK_BYTES: u64 = 32 << 20;
/// The most that all blocks may unpack to.
const MAX_BYTES: usize = 2 << 30;

/// Shows `visit` every element of one `kind`.
pub(in crate::formats::gis) fn scan(file: &[u8], kind: Kind, visit: Visit<'_>) -> Result<()> {
    let mut bytes = Bytes::new(file);
    bytes.big_endian = true;
    let (mut number, mut room) = (0, MAX_BYTES);
    while !bytes.is_empty() {
        number += 1;
        let mut read_block = || {
            let length = bytes.count(1)?;
            let header = bytes.take(length)?;
            let length = number_field(header, 3)?.and_then(|length| length.try_into().ok());
            let block = unpack(bytes.take(length.ok_or_else(cut_short)?)?)?;
            let Some(left) = room.checked_sub(block.len()) else {
                bail!("the extract unpacks to over the limit of 2 GiB; cut out a smaller area")
            };
            room = left;
            // Each of its bytes may be a number, or half a string.
            memory::ensure(16 * block.len())?;
            match byte_fields(header, [1])? {
                [b"OSMHeader"] => check_features(&block),
                [b"OSMData"] => Block::new(&block)?.scan(kind, visit),
                _ => Err(damaged("a block is of no known type")),
            }
        };
        read_block().map_err(|error| error.at(format_args!("block {number}")))?;
    }
    Ok(())
}

fn unpack(blob: &[u8]) -> Result<Cow<'_, [u8]>> {
    match byte_fields(blob, [1, 3])? {
        [[], []] => bail!("only zlib compression is read; rewrite the file with `osmium cat`"),
        [raw, []] => Ok(raw.into()),
        [_, packed] => {
            let mut block = Vec::new();
            let mut unpacked = ZlibDecoder::new(packed).take(MAX_BLOCK_BYTES);
            let length = unpacked.read_to_end(&mut block).map_err(damaged)?;
            if number_field(blob, 2)? != Some(length as u64) {
                return Err(damaged("a block is not of its stated size, or is over 32 MiB"));
            }
            Ok(block.into())
        }
    }
}

fn check_features(header: &[u8]) -> Result<()> {
    for feature in repeated(header, 4)? {
        if !matches!(feature, b"OsmSchema-V0.6" | b"DenseNodes") {
            let feature = quoted(&String::from_utf8_lossy(feature));
            bail!("the file needs {feature}, which gsp does not read; use a plain extract");
        }
    }
    Ok(())
}

struct Block<'a> {
    bytes: &'a [u8],
    strings: Vec<&'a str>,
    /// Nanodegrees in one step of a coordinate.
    granularity: f64,
    /// In nanodegrees.
    origin: Point,
}

impl<'a> Block<'a> {
    fn new(bytes: &'a [u8]) -> Result<Self> {
        let [table] = byte_fields(bytes, [1])?;
        let strings =
            repeated(table, 1)?.into_iter().map(|s| str::from_utf8(s).unwrap_or("\u{fffd}"));
        let number =
            |field, usual| Ok(number_field(bytes, field)?.map_or(usual, |n| n as i64 as f64));
        let [granularity, y, x]: [Result<f64>; 3] =
            [number(17, 100.0), number(19, 0.0), number(20, 0.0)];
        let origin = Point { x: x?, y: y? };
        Ok(Self { bytes, strings: strings.collect(), granularity: granularity?, origin })
    }

    fn scan(&self, kind: Kind, visit: Visit<'_>) -> Result<()> {
        for group in repeated(self.bytes, 2)? {
            let field = match kind {
                Kind::Node => {
                    repeated(group, 2)?.iter().try_for_each(|run| self.dense_nodes(run, visit))?;
                    1
                }
                Kind::Way => 3,
                Kind::Relation => 4,
            };
            for message in repeated(group, field)? {
                visit(self.element(kind, message)?)?;
            }
        }
        Ok(())
    }

    fn element(&self, kind: Kind, message: &'a [u8]) -> Result<Element<'a>> {
        let number = |field| number_field(message, field)?.ok_or_else(cut_short);
        let [keys, values, eighth, ninth, tenth] = byte_fields(message, [2, 3, 8, 9, 10])?;
        let tags = numbers(keys).zip(numbers(values));
        let tags = tags.map(|(key, value)| Ok((self.string(key?)?, self.string(value?)?)));
        let body = match kind {
            Kind::Node => Body::Node(self.point(signed(number(9)?), signed(number(8)?))),
            Kind::Way => Body::Way(deltas(eighth).collect::<Result<_>>()?),
            Kind::Relation => {
                let mut ways = Vec::new();
                for ((role, id), kind) in numbers(eighth).zip(deltas(ninth)).zip(numbers(tenth)) {
                    if kind? == 1 {
                        ways.extend(Member::new(id?, self.string(role?)?));
                    }
                }
                Body::Relation(ways)
            }
        };
        let id = if kind == Kind::Node { signed(number(1)?) } else { number(1)? as i64 };
        Ok(Element { id, tags: tags.collect::<Result<_>>()?, body })
    }

    /// Nodes stored column by column. A zero ends each node's keys and values.
    fn dense_nodes(&self, message: &'a [u8], visit: Visit<'_>) -> Result<()> {
        let [ids, latitudes, longitudes, words] = byte_fields(message, [1, 8, 9, 10])?;
        let (mut places, mut words) = (deltas(longitudes).zip(deltas(latitudes)), numbers(words));
        for id in deltas(ids) {
            let (x, y) = places.next().ok_or_else(cut_short)?;
            let mut tags = Vec::new();
            while let Some(key @ 1..) = words.next().transpose()? {
                tags.push((self.string(key)?, self.string(words.next().ok_or_else(cut_short)??)?));
            }
            visit(Element { id: id?, tags, body: Body::Node(self.point(x?, y?)) })?;
        }
        Ok(())
    }

    fn string(&self, index: u64) -> Result<&'a str> {
        self.strings.get(index as usize).copied().ok_or_else(|| damaged("a tag has no text"))
    }

    fn point(&self, x: i64, y: i64) -> Point {
        let degrees = |origin: f64, steps: i64| (origin + self.granularity * steps as f64) / 1e9;
        Point { x: degrees(self.origin.x, x), y: degrees(self.origin.y, y) }
    }
}
