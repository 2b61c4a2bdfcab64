//! From a file's bytes to text with plain newlines, whatever it was saved as.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result, Warning};

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and any line ending.
/// Other text is read as Windows-1252, with a warning.
pub fn read_text(path: &Path, limit: u64, warnings: &mut Vec<Warning>) -> Result<String> {
    let unreadable = |cause| Error::unreadable(path, cause);
    let too_large = || Error::input(path, format!("is over the limit of {} MiB", limit >> 20));
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    // A first look spares reading a device or a large binary file to the limit.
    (&file).take(4096).read_to_end(&mut bytes).map_err(unreadable)?;
    if let Some(kind) = binary_kind(&bytes) {
        return Err(Error::input(path, format!("is {kind}, not text")));
    }
    file.take(limit).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit {
        return Err(too_large());
    }
    let text = decode(bytes, path, warnings)?;
    if let Some(at) = text.find('\0') {
        let line = text[..at].matches('\n').count() + 1;
        return Err(Error::at(path, line, "holds a zero byte: it is damaged, or it is not text"));
    }
    Ok(plain_newlines(text))
}

fn binary_kind(start: &[u8]) -> Option<&'static str> {
    const KINDS: [(&[u8], &str); 6] = [
        (b"PK\x03\x04", "a spreadsheet or a zip archive (save it as CSV)"),
        (b"\xD0\xCF\x11\xE0", "a spreadsheet (save it as CSV)"),
        (b"\x1F\x8B", "compressed with gzip"),
        (b"\x89MCAP", "a bag (give it with --bag)"),
        (b"SQLite format 3", "a bag (give it with --bag)"),
        (b"\0\0\0\0", "binary data"),
    ];
    KINDS.iter().find(|(magic, _)| start.starts_with(magic)).map(|kind| kind.1)
}

fn decode(bytes: Vec<u8>, path: &Path, warnings: &mut Vec<Warning>) -> Result<String> {
    let broken = |name| Error::input(path, format!("starts as {name} text, but is damaged"));
    let wide = |encoding: &'static Encoding| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        text.map(String::from).ok_or_else(|| broken("UTF-16"))
    };
    match bytes[..] {
        [_, _, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes).ok_or_else(|| broken("UTF-32")),
        [0, 0, _, _, ..] => utf32(&bytes, u32::from_be_bytes).ok_or_else(|| broken("UTF-32")),
        [0xFF, 0xFE, ..] | [_, 0, ..] => wide(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, _, ..] => wide(UTF_16BE),
        _ => Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
            let cause = "is not UTF-8, and was read as Windows-1252; \
                         if names come out wrong, save it as UTF-8";
            warnings.push(Error::at(path, line, cause).to_string());
            WINDOWS_1252.decode_with_bom_removal(error.as_bytes()).0.into_owned()
        })),
    }
}

fn utf32(bytes: &[u8], word: fn([u8; 4]) -> u32) -> Option<String> {
    bytes.chunks(4).map(|chunk| char::from_u32(word(chunk.try_into().ok()?))).collect()
}

fn plain_newlines(mut text: String) -> String {
    // Joined files carry a byte-order mark at each seam, and DOS ends a file with Ctrl-Z.
    if !text.is_ascii() {
        text = text.replace('\u{FEFF}', "");
    }
    text.truncate(text.trim_end_matches('\x1A').len());
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}
