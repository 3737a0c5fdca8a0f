//! Documents' URIs. They are taken for paths only to find included files, since a client's system need not be ours.

use std::path::PathBuf;

use lsp_types::Url;
use percent_encoding::percent_decode_str;

/// The last part, for messages.
pub(crate) fn file_name(uri: &Url) -> String {
    let path = percent_decode_str(uri.path()).decode_utf8_lossy();
    let separators: &[char] = if has_drive_letter(path.as_bytes()) { &['/', '\\'] } else { &['/'] };
    let name = path.rsplit(separators).find(|part| !part.is_empty()).unwrap_or(uri.as_str());
    name.replace(char::is_control, "\u{fffd}")
}

/// Where the files that a document includes are, if it is a file of this machine.
pub(crate) fn directory(uri: &Url) -> Option<PathBuf> {
    let path = uri.to_file_path().ok().filter(|_| uri.scheme() == "file")?;
    path.parent().map(PathBuf::from)
}

/// Clients differ in what they escape and in the case of a drive letter: `file:///c%3A/m.pyv` is `file:///C:/m.pyv`.
pub(crate) fn is_same_file(one: &Url, other: &Url) -> bool {
    one.scheme() == other.scheme()
        && (one.authority(), one.query(), one.fragment()) == (other.authority(), other.query(), other.fragment())
        && normal_path(one) == normal_path(other)
}

fn normal_path(uri: &Url) -> Vec<u8> {
    let mut path: Vec<u8> = percent_decode_str(uri.path()).collect();
    if has_drive_letter(&path) {
        path[1].make_ascii_lowercase();
    }
    path
}

fn has_drive_letter(path: &[u8]) -> bool {
    matches!(path, [b'/', letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn uri(text: &str) -> Url {
        text.parse().unwrap()
    }

    #[test]
    fn a_name_is_the_same_on_every_system() {
        for (address, name) in [
            ("file:///models/lock%20%C3%A9.pyv", "lock é.pyv"),
            ("file:///c%3A/models/m.pyv", "m.pyv"),
            ("file:///C:%5Cmodels%5Cm.pyv", "m.pyv"),
            ("file://server/share/m.pyv", "m.pyv"),
            ("file:///two%0Alines.pyv", "two\u{fffd}lines.pyv"),
            ("untitled:Untitled-1", "Untitled-1"),
        ] {
            assert_eq!(file_name(&uri(address)), name);
        }
    }

    #[test]
    fn only_escapes_and_the_drive_letter_may_differ() {
        let file = uri("file:///c%3A/a%5B1%5D.pyv");
        assert!(is_same_file(&file, &uri("file:///C:/a[1].pyv")));
        for other in ["file:///d:/a[1].pyv", "file:///c:/A[1].pyv", "git:///c:/a[1].pyv", "file:///c:/a[1].pyv?old"] {
            assert!(!is_same_file(&file, &uri(other)), "{other}");
        }
    }
}
