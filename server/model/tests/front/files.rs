//! Files as people save them.

use pyv_model::{DecodeError, LineIndex, MAX_FILE_BYTES, Position, decode};

use crate::{EVERYTHING, model_of};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_saved_form_means_the_same_and_is_written_back_the_same() {
    let accented = format!("# café\n{EVERYTHING}");
    let marked = format!("\u{feff}{accented}");
    let forms: [Vec<u8>; 11] = [
        marked.clone().into(),
        accented.replace('\n', "\r\n").into(),
        accented.replace('\n', "\r").into(),
        accented.replace("  ", "\t").trim_end().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&accented, u16::to_le_bytes),
        utf16(&accented, u16::to_be_bytes),
        [b"# caf\xe9 \x85\n", EVERYTHING.as_bytes()].concat(),
        [b"# caf\xe9 \r\n", accented.replacen("café", "∀ naïve", 1).as_bytes()].concat(),
        [b"\xef\xbb\xbf# caf\xe9\n", EVERYTHING.as_bytes()].concat(),
    ];
    for bytes in forms {
        let decoded = decode(&bytes).unwrap();
        assert_eq!(model_of(&decoded.text).system, model_of(EVERYTHING).system);
        assert_eq!(decoded.encode(&decoded.text), bytes);
        let longer = decoded.encode(&format!("{}sort more", decoded.text));
        assert!(longer.starts_with(&bytes) && decode(&longer).unwrap().text.ends_with("sort more"));
    }
}

#[test]
fn what_is_not_text_is_refused() {
    assert_eq!(decode(b"\x7fELF\x02\0\0").unwrap_err(), DecodeError::Binary(5));
    assert_eq!(decode(b"\xff\xfes\0o").unwrap_err(), DecodeError::BrokenUtf16);
    assert_eq!(decode(b"\xff\xfe\0\0s\0\0\0").unwrap_err(), DecodeError::Utf32);
    assert_eq!(decode(&vec![b' '; MAX_FILE_BYTES + 1]).unwrap_err(), DecodeError::TooLarge);
    assert_eq!(decode(b"").unwrap().text, "");
}

#[test]
fn positions_count_characters_and_every_kind_of_line_end() {
    let text = "a\r\n∀b\rc\n";
    let lines = LineIndex::new(text);
    let at = |offset: usize| lines.position(text, offset);
    assert_eq!(
        [at(0), at(6), at(8), at(10)],
        [(1, 1), (2, 2), (3, 1), (4, 1)].map(|(line, column)| Position { line, column })
    );
    assert_eq!(&text[lines.line_span(1).range()], "a");
}
