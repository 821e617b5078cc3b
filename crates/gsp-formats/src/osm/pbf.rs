//! The .osm.pbf format: a run of compressed blocks, each with its own table of strings.
//!
//! prost decodes the messages. The `osmpbf` crate would compile a code generator and its regular
//! expressions first, for which the build has no time.

use std::io::Read;

use flate2::read::ZlibDecoder;
use gsp_geo::Point;
use prost::Message;
use prost::bytes::{Buf, Bytes};

use super::element::{Body, Element, Kind, Member, Vertex, Visit};
use super::messages::{
    Blob, BlobHeader, Block, DenseNodes, HeaderBlock, Node, Relation, Tags, Way,
};
use crate::error::damaged;
use crate::limits::MAX_FILE_BYTES;
use crate::{Result, bail, quoted};

/// The format's own limit on an unpacked block.
const MAX_BLOCK_BYTES: u64 = 32 << 20;
/// The kind of a relation's member that is a way.
const WAY: u32 = 1;

/// Shows `visit` every element of one `kind`.
pub(crate) fn scan(mut file: &[u8], kind: Kind, visit: Visit<'_>) -> Result<()> {
    let (mut number, mut unpacked) = (0, 0);
    while !file.is_empty() {
        number += 1;
        let mut read_block = || {
            let length = take(&mut file, 4)?.get_u32();
            let header: BlobHeader = decode(take(&mut file, length)?)?;
            let block = unpack(decode(take(&mut file, header.size)?)?)?;
            unpacked += block.len();
            match &*header.kind {
                _ if unpacked > MAX_FILE_BYTES => {
                    bail!("the extract unpacks to over the limit of 2 GiB; cut out a smaller area")
                }
                "OSMHeader" => check_features(&decode(block)?),
                "OSMData" => decode::<Block>(block)?.scan(kind, visit),
                _ => Err(damaged("a block is of no known type")),
            }
        };
        read_block().map_err(|error| error.at(format_args!("block {number}")))?;
    }
    Ok(())
}

fn take<'a>(file: &mut &'a [u8], length: u32) -> Result<&'a [u8]> {
    file.split_off(..length as usize).ok_or_else(|| damaged("it ends too soon"))
}

fn decode<M: Message + Default>(bytes: impl Buf) -> Result<M> {
    M::decode(bytes).map_err(damaged)
}

fn unpack(blob: Blob) -> Result<Bytes> {
    let packed = match (blob.raw, blob.zlib) {
        (_, Some(packed)) => packed,
        (Some(raw), None) => return Ok(raw.into()),
        (None, None) => bail!("only zlib compression is read; rewrite the file with `osmium cat`"),
    };
    let mut block = Vec::new();
    ZlibDecoder::new(&*packed).take(MAX_BLOCK_BYTES).read_to_end(&mut block).map_err(damaged)?;
    if block.len() != blob.raw_size as usize {
        return Err(damaged("a block is not of its stated size, or is over 32 MiB"));
    }
    Ok(block.into())
}

fn check_features(header: &HeaderBlock) -> Result<()> {
    let is_unknown = |name: &&String| !["OsmSchema-V0.6", "DenseNodes"].contains(&name.as_str());
    if let Some(feature) = header.required_features.iter().find(is_unknown) {
        bail!("the file needs {}, which gsp does not read; use a plain extract", quoted(feature));
    }
    Ok(())
}

/// The numbers whose `differences` are stored.
fn sums(differences: Vec<i64>) -> impl Iterator<Item = i64> {
    differences.into_iter().scan(0i64, |sum, difference| {
        *sum = sum.wrapping_add(difference);
        Some(*sum)
    })
}

impl Block {
    fn scan(&self, kind: Kind, visit: Visit<'_>) -> Result<()> {
        for group in &self.groups {
            let messages = match kind {
                Kind::Node => {
                    self.dense_nodes(decode(&*group.dense)?, visit)?;
                    &group.nodes
                }
                Kind::Way => &group.ways,
                Kind::Relation => &group.relations,
            };
            messages.iter().try_for_each(|message| visit(self.element(kind, message)?))?;
        }
        Ok(())
    }

    fn element(&self, kind: Kind, message: &[u8]) -> Result<Element<'_>> {
        let (id, body) = match kind {
            Kind::Node => {
                decode(message).map(|Node { id, lat, lon }| (id, self.point(lat, lon)))?
            }
            Kind::Way => {
                let Way { id, nodes } = decode(message)?;
                (id, Body::Way(sums(nodes).map(Vertex::Node).collect()))
            }
            Kind::Relation => {
                let (Relation { id, roles, members, kinds }, mut ways) = (decode(message)?, vec![]);
                for ((way, role), _) in sums(members).zip(roles).zip(kinds).filter(|m| m.1 == WAY) {
                    ways.extend(Member::new(way, self.string(role)?, Vec::new()));
                }
                (id, Body::Relation(ways))
            }
        };
        let Tags { keys, values } = decode(message)?;
        let tags = keys.into_iter().zip(values).map(|(key, value)| self.tag(key, value));
        Ok(Element { id, tags: tags.collect::<Result<_>>()?, body })
    }

    fn dense_nodes(&self, nodes: DenseNodes, visit: Visit<'_>) -> Result<()> {
        let mut words = nodes.tags.into_iter();
        for (id, (lat, lon)) in sums(nodes.ids).zip(sums(nodes.lats).zip(sums(nodes.lons))) {
            let mut tags = Vec::new();
            while let Some(key @ 1..) = words.next() {
                tags.push(self.tag(key, words.next().unwrap_or(u32::MAX))?);
            }
            visit(Element { id, tags, body: self.point(lat, lon) })?;
        }
        Ok(())
    }

    fn tag(&self, key: u32, value: u32) -> Result<(&str, &str)> {
        Ok((self.string(key)?, self.string(value)?))
    }

    fn string(&self, index: u32) -> Result<&str> {
        let bytes =
            self.strings.all.get(index as usize).ok_or_else(|| damaged("a tag has no text"));
        Ok(str::from_utf8(bytes?).unwrap_or("\u{fffd}"))
    }

    fn point(&self, lat: i64, lon: i64) -> Body {
        let step = f64::from(self.granularity);
        let degrees = |offset: i64, steps: i64| (offset as f64 + step * steps as f64) / 1e9;
        Body::Point(Point { x: degrees(self.lon_offset, lon), y: degrees(self.lat_offset, lat) })
    }
}
