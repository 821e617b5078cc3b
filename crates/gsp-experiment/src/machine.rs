//! The hardware that an experiment runs on.

use std::env::consts::{ARCH, OS};
use std::fmt;
use std::num::NonZeroUsize;
use std::process::Command;

use serde::{Deserialize, Serialize};

/// A computer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Machine {
    /// The processor's model, where the system tells it; else its architecture.
    pub cpu: String,
    /// The cores that the program could use.
    pub cores: usize,
    /// The memory in bytes, where the system tells it.
    pub memory: Option<u64>,
    /// The operating system and architecture, such as `linux x86_64`.
    pub system: String,
}

/// Such as `AMD EPYC (2 cores, 24 GiB, linux x86_64)`.
impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({} core{}", self.cpu, self.cores, if self.cores == 1 { "" } else { "s" })?;
        if let Some(bytes) = self.memory {
            write!(f, ", {:.0} GiB", bytes as f64 / f64::from(1 << 30))?;
        }
        write!(f, ", {})", self.system)
    }
}

impl Machine {
    /// The computer that this program runs on.
    pub fn current() -> Self {
        let cpu = linux("/proc/cpuinfo", "model name")
            .or_else(|| macos("machdep.cpu.brand_string"))
            .or_else(|| std::env::var("PROCESSOR_IDENTIFIER").ok());
        let kibibytes = |text: String| text.trim_end_matches(" kB").parse::<u64>().ok();
        let memory = (linux("/proc/meminfo", "MemTotal").and_then(kibibytes).map(|k| k * 1024))
            .or_else(|| macos("hw.memsize")?.parse().ok());
        Self {
            cpu: cpu.unwrap_or_else(|| ARCH.to_owned()),
            cores: cores(),
            memory,
            system: format!("{OS} {ARCH}"),
        }
    }
}

pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

fn linux(file: &str, field: &str) -> Option<String> {
    let text = std::fs::read_to_string(file).ok()?;
    let (_, value) = text.lines().find(|line| line.starts_with(field))?.split_once(':')?;
    Some(value.trim().to_owned())
}

fn macos(variable: &str) -> Option<String> {
    let ask = || Command::new("/usr/sbin/sysctl").args(["-n", variable]).output().ok();
    let answer = (OS == "macos").then(ask)?.filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&answer.stdout).trim().to_owned())
}
