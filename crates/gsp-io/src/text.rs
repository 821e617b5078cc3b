//! From bytes, however they were saved, to text.

use std::collections::HashSet;
use std::ops::Deref;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Encoding, GBK, ISO_8859_2, ISO_8859_4, ISO_8859_13, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE,
    WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1257,
};

use crate::error::{Error, Result};
use crate::file::read_bytes;
use crate::memory;

/// The contents of a text file: no byte-order mark, and every line ended by `\n` alone.
///
/// UTF-8, UTF-16 and UTF-32 are recognised with or without a mark, and an XML declaration is
/// obeyed. Anything else is taken for a legacy code page, which can only be guessed.
///
/// ```
/// let text = gsp_io::Text::decode(b"San Jos\xe9\r\nPaysand\xfa\r\n".to_vec())?;
/// assert_eq!(&*text, "San José\nPaysandú\n");
/// assert_eq!(text.guessed_encoding(), Some("windows-1252"));
/// # Ok::<(), gsp_io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    text: String,
    guessed_encoding: Option<&'static str>,
}

impl Text {
    /// Reads and decodes the file at `path`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::decode(read_bytes(path)?).map_err(|error| error.in_file(path))
    }

    /// Decodes `bytes`. Fails if they are damaged or no text at all.
    pub fn decode(bytes: Vec<u8>) -> Result<Self, Error> {
        Self::decode_or(bytes, None)
    }

    /// Decodes `bytes`, with `code_page` in place of a guess.
    pub(crate) fn decode_or(bytes: Vec<u8>, code_page: Option<&'static Encoding>) -> Result<Self> {
        let mut guessed_encoding = None;
        let text = if let Some(text) = utf32(&bytes)? {
            text
        } else if let Some(encoding) = utf16(&bytes) {
            strictly(encoding, &bytes)?
        } else {
            String::from_utf8(bytes).or_else(|error| {
                let bytes = error.as_bytes();
                if let Some(encoding) = code_page.or_else(|| declared(bytes)) {
                    return strictly(encoding, bytes);
                }
                let encoding = guess(bytes)?;
                guessed_encoding = Some(encoding.name());
                strictly(encoding, bytes)
            })?
        };
        Ok(Self { text: tidy(text)?, guessed_encoding })
    }

    /// The code page that was assumed, if the file does not say. Users should be told.
    pub fn guessed_encoding(&self) -> Option<&'static str> {
        self.guessed_encoding
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl From<Text> for String {
    fn from(text: Text) -> Self {
        text.text
    }
}

/// The line, counted from 1, that holds the byte at `offset`.
pub(crate) fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}

fn utf32(bytes: &[u8]) -> Result<Option<String>> {
    let unit = match bytes {
        [_, _, 0, 0, ..] => u32::from_le_bytes,
        [0, 0, _, _, ..] => u32::from_be_bytes,
        _ => return Ok(None),
    };
    let (units, []) = bytes.as_chunks::<4>() else { return Ok(None) };
    memory::ensure(bytes.len())?;
    Ok(units.iter().map(|&bytes| char::from_u32(unit(bytes))).collect())
}

/// Without a mark, UTF-16 shows in the zero halves of its digits, separators and line ends.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return (encoding != UTF_8).then_some(encoding);
    }
    let units = bytes[..bytes.len().min(4096)].as_chunks::<2>().0;
    let zeros = |half: usize| units.iter().filter(|u| u[half] == 0 && u[1 - half] != 0).count();
    let encodings = [(zeros(1), UTF_16LE), (zeros(0), UTF_16BE)];
    encodings.into_iter().find(|&(zeros, _)| zeros > units.len() / 4).map(|found| found.1)
}

/// The code page that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label = str::from_utf8(declaration).ok()?.split_once("encoding")?.1;
    let encoding = Encoding::for_label(label.split(['"', '\'']).nth(1)?.as_bytes())?;
    // An editor that saves in a code page leaves the declaration of Unicode as it was.
    (encoding.output_encoding() != UTF_8).then_some(encoding)
}

/// The code page that fits `bytes` best.
pub(crate) fn guess(bytes: &[u8]) -> Result<&'static Encoding> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in telling_lines(bytes).take(10_000) {
        detector.feed(line, false);
    }
    detector.feed(&[], true);
    let best = detector.guess(None, Utf8Detection::Deny);
    let best = if best.is_single_byte() && best != WINDOWS_1251 {
        asian(bytes).unwrap_or(best)
    } else {
        best
    };
    refuse_mixture(bytes, best)?;
    // One or two accented letters fit most Latin code pages, so the commonest is the best bet.
    let is_latin =
        [WINDOWS_1250, WINDOWS_1257, ISO_8859_2, ISO_8859_4, ISO_8859_13].contains(&best);
    let accents: Vec<u8> =
        bytes.iter().copied().filter(|byte| !byte.is_ascii()).take(1000).collect();
    let kinds = accents.iter().collect::<HashSet<_>>().len();
    let is_western = kinds <= 2 && accents.iter().all(|&byte| byte >= 0xc0);
    Ok(if is_latin && is_western { WINDOWS_1252 } else { best })
}

/// The code page in which `bytes` are several words of everyday Chinese or Japanese characters.
/// The detector is made for prose, and takes a few such names for Cyrillic or for punctuation.
fn asian(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample: Vec<u8> = telling_lines(bytes).take(100).flatten().copied().collect();
    [GBK, SHIFT_JIS].into_iter().find(|&encoding| {
        let (text, damaged) = encoding.decode_without_bom_handling(&sample);
        let words: HashSet<&str> =
            text.split(|c: char| c.is_ascii()).filter(|word| !word.is_empty()).collect();
        // Both standards list their everyday characters first.
        let is_everyday = |c: &char| match *encoding.encode(c.encode_utf8(&mut [0; 4])).0 {
            [0xb0..=0xd7, 0xa1..=0xfe] => encoding == GBK,
            [0x82 | 0x83 | 0x88..=0x98, _] => encoding == SHIFT_JIS,
            _ => false,
        };
        let letters = || words.iter().flat_map(|word| word.chars());
        !damaged
            && words.len() >= 3
            && letters().count() >= 2 * words.len()
            && 5 * letters().filter(is_everyday).count() >= 4 * letters().count()
    })
}

fn telling_lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii())
}

/// One name, spelled in two encodings, would become two sites.
fn refuse_mixture(bytes: &[u8], guess: &'static Encoding) -> Result<()> {
    // Two bytes of an Asian code page are often valid UTF-8 by chance, but a whole word rarely is.
    let (mut sound, mut broken, mut has_accent) = (0, 0, false);
    for word in bytes.split(u8::is_ascii).filter(|word| !word.is_empty()) {
        let is_sound = str::from_utf8(word).is_ok();
        *(if is_sound { &mut sound } else { &mut broken }) += 1;
        has_accent |= is_sound && word[0] == 0xc3;
    }
    let is_outweighed = sound >= broken && (guess.is_single_byte() || sound > 2 * broken);
    if (is_outweighed || has_accent && guess == WINDOWS_1252) && !bytes.contains(&0) {
        let offset = bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
        let message = "the file mixes UTF-8 with another encoding, as on this line; retype the \
                       names that look wrong and save it as UTF-8, or give @[encoding NAME]";
        return Err(Error::new(message).at_line(line_at(bytes, offset)));
    }
    Ok(())
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Result<String> {
    // The decoder makes room for the worst case.
    memory::ensure(3 * bytes.len())?;
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    if damaged {
        let line = line_at(text.as_bytes(), text.find('\u{fffd}').unwrap_or(0));
        let name = encoding.name();
        let message = format!("this is not valid {name} text; save the file again as UTF-8");
        return Err(Error::new(message).at_line(line));
    }
    let mut text = text.into_owned();
    text.shrink_to_fit();
    Ok(text)
}

fn tidy(mut text: String) -> Result<String> {
    // DOS ends a file with Ctrl-Z, and joining files leaves byte-order marks within.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    if let Some(offset) = text.find('\0') {
        let message = "a NUL byte shows that this is not text; save it again as CSV or UTF-8 text";
        return Err(Error::new(message).at_line(line_at(text.as_bytes(), offset)));
    }
    if text.contains('\u{feff}') {
        text.retain(|c| c != '\u{feff}');
    }
    Ok(if text.contains('\r') { with_plain_line_ends(text) } else { text })
}

/// Turns `\r`, `\r\n` and `\r\r\n` into `\n`. It works in place, as the text may be gigabytes.
fn with_plain_line_ends(text: String) -> String {
    let (mut bytes, mut kept) = (text.into_bytes(), 0);
    for at in 0..bytes.len() {
        bytes[kept] = match bytes[at..] {
            [b'\r', b'\n', ..] | [b'\r', b'\r', b'\n', ..] => continue,
            [b'\r', ..] => b'\n',
            _ => bytes[at],
        };
        kept += 1;
    }
    bytes.truncate(kept);
    String::from_utf8(bytes).expect("only ASCII was changed")
}
