//! What every fuzz target does with its input.

use gsp_io::{Pricing, Reader};

/// Larger instances only slow the fuzzer down.
const MOST_ITEMS: usize = 300;

/// Reads `data` as the file `name`, under options that its length picks. Whatever is accepted must
/// come back from STP unchanged.
pub fn read(name: &str, data: &[u8]) {
    if declares_many_nodes(data) {
        return;
    }
    let mut reader = Reader::new();
    match data.len() % 4 {
        0 => reader.pricing(Pricing::Distance),
        1 => reader.paths(2),
        _ => &mut reader,
    };
    let Ok(input) = reader.parse(name, data) else { return };
    if input.instance().node_count() + input.instance().link_count() <= MOST_ITEMS {
        let text = gsp_io::stp::to_string(input.instance());
        let again = gsp_io::stp::parse(&text).expect("our own STP is valid");
        assert_eq!(gsp_io::stp::to_string(&again), text);
    }
}

/// A short STP file may lawfully declare millions of nodes, which take seconds and gigabytes.
fn declares_many_nodes(data: &[u8]) -> bool {
    let Ok(text) = gsp_io::Text::decode(data.to_vec()) else { return false };
    let words: Vec<&str> = text.split_whitespace().collect();
    let is_many = |word: &str| matches!(word.parse(), Ok(10_000..=20_000_000));
    words.windows(2).any(|pair| pair[0].eq_ignore_ascii_case("nodes") && is_many(pair[1]))
}
