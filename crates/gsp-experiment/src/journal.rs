//! `runs.jsonl`: one record a line, only ever appended to. Tables and reports derive from it.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::{Error, Record};

pub(crate) const FILE: &str = "runs.jsonl";

/// A written record outlives the process at once. Only a power cut needs a sync, which is slow.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

/// The records in `folder`. A torn or damaged line is no record, so its run counts as not done.
pub(crate) fn read(folder: &Path) -> Result<Vec<Record>, Error> {
    let path = folder.join(FILE);
    match std::fs::read(&path) {
        Ok(bytes) => Ok(parse(whole_lines(&bytes))),
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        Err(cause) => Err(Error::read(&path)(cause)),
    }
}

fn parse(lines: &[u8]) -> Vec<Record> {
    let lines = lines.split(|&byte| byte == b'\n');
    lines.filter_map(|line| serde_json::from_slice(line).ok()).collect()
}

fn whole_lines(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1)]
}

/// The journal, open for appending. Its holder must hold the folder's lock.
#[derive(Debug)]
pub(crate) struct Journal {
    path: PathBuf,
    file: File,
    /// Where the last whole line ends.
    length: u64,
    /// Whether part of a line follows, which must go lest it spoil the next.
    torn: bool,
    synced: Instant,
}

impl Journal {
    pub(crate) fn open(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(FILE);
        let file = File::options().read(true).write(true).create(true).truncate(false).open(&path);
        let mut file = file.map_err(Error::write(&path))?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(Error::read(&path))?;
        let length = whole_lines(&bytes).len();
        let torn = length < bytes.len();
        Ok(Self { path, file, length: length as u64, torn, synced: Instant::now() })
    }

    pub(crate) fn append(&mut self, record: &Record) -> Result<(), Error> {
        let mut line = serde_json::to_vec(record).expect("every stored map has text keys");
        line.push(b'\n');
        self.write(&line).map_err(Error::write(&self.path))?;
        if self.synced.elapsed() >= SYNC_INTERVAL { self.sync() } else { Ok(()) }
    }

    pub(crate) fn sync(&mut self) -> Result<(), Error> {
        self.file.sync_data().map_err(Error::write(&self.path))?;
        self.synced = Instant::now();
        Ok(())
    }

    fn write(&mut self, line: &[u8]) -> io::Result<()> {
        if self.torn {
            self.file.set_len(self.length)?;
            self.file.seek(io::SeekFrom::Start(self.length))?;
        }
        self.torn = true;
        self.file.write_all(line)?;
        (self.torn, self.length) = (false, self.length + line.len() as u64);
        Ok(())
    }
}
