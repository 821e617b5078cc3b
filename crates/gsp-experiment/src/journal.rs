//! `runs.jsonl`: one record a line, only ever appended to. All else in a folder derives from it.

use std::io::ErrorKind;
use std::path::Path;

use crate::{Error, Record};

pub(crate) const FILE: &str = "runs.jsonl";

/// The records in `folder`. A torn or damaged line is no record, so its run counts as not done.
pub(crate) fn read(folder: &Path) -> Result<Vec<Record>, Error> {
    let path = folder.join(FILE);
    match std::fs::read(&path) {
        Ok(bytes) => Ok(parse(&bytes)),
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        Err(cause) => Err(Error::read(&path)(cause)),
    }
}

fn parse(bytes: &[u8]) -> Vec<Record> {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| line.ends_with(b"\n"));
    lines.filter_map(|line| serde_json::from_slice(line).ok()).collect()
}
