//! The parts of OpenStreetMap's `fileformat.proto` and `osmformat.proto` that are read.

use prost::Message;
use prost::bytes::Bytes;

#[derive(Message)]
pub(super) struct BlobHeader {
    #[prost(string, tag = 1)]
    pub(super) kind: String,
    #[prost(uint32, tag = 3)]
    pub(super) size: u32,
}

#[derive(Message)]
pub(super) struct Blob {
    #[prost(bytes, optional, tag = 1)]
    pub(super) raw: Option<Vec<u8>>,
    #[prost(uint32, tag = 2)]
    pub(super) raw_size: u32,
    #[prost(bytes, optional, tag = 3)]
    pub(super) zlib: Option<Vec<u8>>,
}

#[derive(Message)]
pub(super) struct HeaderBlock {
    #[prost(string, repeated, tag = 4)]
    pub(super) required_features: Vec<String>,
}

#[derive(Message)]
pub(super) struct Block {
    #[prost(message, required, tag = 1)]
    pub(super) strings: Strings,
    #[prost(message, repeated, tag = 2)]
    pub(super) groups: Vec<Group>,
    /// Nanodegrees in one step of a coordinate.
    #[prost(int32, required, tag = 17, default = "100")]
    pub(super) granularity: i32,
    #[prost(int64, tag = 19)]
    pub(super) lat_offset: i64,
    #[prost(int64, tag = 20)]
    pub(super) lon_offset: i64,
}

#[derive(Message)]
pub(super) struct Strings {
    #[prost(bytes = "bytes", repeated, tag = 1)]
    pub(super) all: Vec<Bytes>,
}

/// Its elements stay encoded, as a scan wants only one kind.
#[derive(Message)]
pub(super) struct Group {
    #[prost(bytes = "bytes", repeated, tag = 1)]
    pub(super) nodes: Vec<Bytes>,
    #[prost(bytes = "bytes", tag = 2)]
    pub(super) dense: Bytes,
    #[prost(bytes = "bytes", repeated, tag = 3)]
    pub(super) ways: Vec<Bytes>,
    #[prost(bytes = "bytes", repeated, tag = 4)]
    pub(super) relations: Vec<Bytes>,
}

/// The fields that nodes, ways and relations share.
#[derive(Message)]
pub(super) struct Tags {
    #[prost(uint32, repeated, tag = 2)]
    pub(super) keys: Vec<u32>,
    #[prost(uint32, repeated, tag = 3)]
    pub(super) values: Vec<u32>,
}

#[derive(Message)]
pub(super) struct Node {
    #[prost(sint64, tag = 1)]
    pub(super) id: i64,
    #[prost(sint64, tag = 8)]
    pub(super) lat: i64,
    #[prost(sint64, tag = 9)]
    pub(super) lon: i64,
}

/// Nodes stored column by column, as differences. A zero ends each node's keys and values.
#[derive(Message)]
pub(super) struct DenseNodes {
    #[prost(sint64, repeated, tag = 1)]
    pub(super) ids: Vec<i64>,
    #[prost(sint64, repeated, tag = 8)]
    pub(super) lats: Vec<i64>,
    #[prost(sint64, repeated, tag = 9)]
    pub(super) lons: Vec<i64>,
    #[prost(uint32, repeated, tag = 10)]
    pub(super) tags: Vec<u32>,
}

#[derive(Message)]
pub(super) struct Way {
    #[prost(int64, tag = 1)]
    pub(super) id: i64,
    #[prost(sint64, repeated, tag = 8)]
    pub(super) nodes: Vec<i64>,
}

#[derive(Message)]
pub(super) struct Relation {
    #[prost(int64, tag = 1)]
    pub(super) id: i64,
    #[prost(uint32, repeated, tag = 8)]
    pub(super) roles: Vec<u32>,
    #[prost(sint64, repeated, tag = 9)]
    pub(super) members: Vec<i64>,
    #[prost(uint32, repeated, tag = 10)]
    pub(super) kinds: Vec<u32>,
}
