//! From a file's bytes to text, and back to bytes in the same encoding.

use std::collections::HashMap;

use crate::limits::MAX_FILE_BYTES;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// A file's text, without its byte-order mark and with its line ends as they were.
#[derive(Clone, Debug)]
pub struct Decoded {
    pub text: String,
    encoding: Encoding,
    has_mark: bool,
}

#[derive(Clone, Debug)]
enum Encoding {
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    Latin1,
    /// UTF-8 with stray Latin-1 bytes: the bytes of each comment that has some, by its text.
    Mixed(HashMap<String, Vec<u8>>),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("the file is not text: it has a zero byte at offset {0}")]
    Binary(usize),
    #[error("the file starts as UTF-16 but is damaged or cut short; save it as UTF-8")]
    BrokenUtf16,
    #[error("the file is in UTF-32; save it as UTF-8")]
    Utf32,
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. A byte that is not UTF-8 is read as Latin-1.
pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let (mut text, encoding) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(DecodeError::Utf32),
        [0xff, 0xfe, ..] | [1..0x80, 0, _, _, ..] => decode_utf16(bytes, false)?,
        [0xfe, 0xff, ..] | [0, 1..0x80, _, _, ..] => decode_utf16(bytes, true)?,
        _ => decode_bytes(bytes),
    };
    if text.contains('\0') {
        return Err(DecodeError::Binary(bytes.iter().position(|&byte| byte == 0).unwrap_or_default()));
    }
    let has_mark = text.starts_with(BYTE_ORDER_MARK);
    if has_mark {
        text.remove(0);
    }
    Ok(Decoded { text, encoding, has_mark })
}

fn decode_utf16(bytes: &[u8], big_endian: bool) -> Result<(String, Encoding), DecodeError> {
    let (pairs, []) = bytes.as_chunks() else {
        return Err(DecodeError::BrokenUtf16);
    };
    let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    Ok((text.map_err(|_| DecodeError::BrokenUtf16)?, Encoding::Utf16 { big_endian }))
}

fn decode_bytes(bytes: &[u8]) -> (String, Encoding) {
    if let Ok(text) = str::from_utf8(bytes) {
        return (text.to_owned(), Encoding::Utf8);
    }
    if bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()) {
        return (lenient(bytes), Encoding::Latin1);
    }
    let comments = (bytes.split(|byte| matches!(byte, b'\n' | b'\r')))
        .filter_map(|line| Some(line[line.iter().position(|&byte| byte == b'#')?..].trim_ascii_end()))
        .filter(|comment| str::from_utf8(comment).is_err())
        .map(|comment| (lenient(comment), comment.to_vec()));
    (lenient(bytes), Encoding::Mixed(comments.collect()))
}

fn lenient(bytes: &[u8]) -> String {
    (bytes.utf8_chunks())
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().copied().map(char::from)))
        .collect()
}

impl Decoded {
    /// The bytes of `text`, an edited version of this file, in the file's encoding.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let text = if self.has_mark { format!("{BYTE_ORDER_MARK}{text}") } else { text.to_owned() };
        match &self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::Utf16 { big_endian: true } => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Utf16 { big_endian: false } => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Latin1 => {
                let bytes: Result<Vec<u8>, _> = text.chars().map(u8::try_from).collect();
                bytes.unwrap_or_else(|_| text.into_bytes())
            }
            Encoding::Mixed(comments) => (text.split_inclusive(['\n', '\r']))
                .flat_map(|line| {
                    let (code, rest) = line.split_at(line.find('#').unwrap_or(line.len()));
                    let (comment, ending) = rest.split_at(rest.trim_ascii_end().len());
                    let comment = comments.get(comment).map_or(comment.as_bytes(), Vec::as_slice);
                    [code.as_bytes(), comment, ending.as_bytes()].concat()
                })
                .collect(),
        }
    }
}
