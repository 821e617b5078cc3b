//! Damaged files: each is read or refused with the file's name, and never ends in a panic.

use gsp_core::Rng;
use gsp_io::{Format, Pricing, Reader, stp};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::sample;

const TROUBLE: [&str; 20] = [
    "\"",
    "\n",
    ",",
    ";",
    ".",
    " ",
    "[",
    "]",
    "(",
    ")",
    "<",
    "&#",
    "-",
    "0",
    "é",
    "\u{a0}",
    "1e999",
    "NaN",
    "18446744073709551616",
    "4294967295",
];

fn mutate(rng: &mut Rng, bytes: &mut Vec<u8>) {
    let at = rng.random_range(0..=bytes.len());
    let end = (at + rng.random_range(0..24)).min(bytes.len());
    match rng.random_range(0..12) {
        0 => bytes.truncate(at),
        1 => bytes.insert(at, rng.random()),
        2..=3 => drop(bytes.drain(at..end)),
        4..=5 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
        _ => drop(bytes.splice(at..end.min(at + 1), TROUBLE.choose(rng).unwrap().bytes())),
    }
}

#[test]
fn damaged_files_are_read_or_refused() {
    let mut readers = [Reader::new(), Reader::new(), Reader::new()];
    readers[1].paths(2);
    readers[2].pricing(Pricing::Distance);
    let mut accepted = 0;
    for entry in std::fs::read_dir(sample("")).unwrap().map(Result::unwrap) {
        let (name, original) =
            (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap());
        let mut rng = Rng::seed_from_u64(original.len() as u64);
        for round in 0..1500 {
            let mut bytes = original.clone();
            (0..=round % 4).for_each(|_| mutate(&mut rng, &mut bytes));
            match readers[round % 3].parse(&name, bytes) {
                Err(error) => assert!(error.to_string().starts_with(&name), "{error}"),
                Ok(input) => {
                    let text = Format::Stp.render(&input).unwrap();
                    assert_eq!(stp::to_string(&stp::parse(&text).unwrap()), text);
                    accepted += 1;
                }
            }
        }
    }
    assert!(accepted > 1000, "the mutations are too rough to reach the later stages");
}

#[test]
fn a_file_cut_short_is_never_taken_for_a_smaller_network() {
    for name in [
        "ring.stp",
        "ring.gml",
        "ring.graphml",
        "ring.json",
        "ring.geojson",
        "ring.txt",
        "ring.xml",
    ] {
        let whole = std::fs::read(sample(name)).unwrap();
        let facts = |bytes: &[u8]| {
            let input = Reader::new().parse(name, bytes).ok()?;
            Some((crate::links(&input), input.instance().requirements().clone()))
        };
        for length in 0..whole.len() {
            assert!([None, facts(&whole)].contains(&facts(&whole[..length])), "{name} at {length}");
        }
    }
}
