//! Files as people save them, and the commands that rewrite them.

use std::fs;

use super::list;
use crate::support::{Scratch, example};

type Save = fn(&str) -> Vec<u8>;

const SAVED_FORMS: [(&str, Save); 8] = [
    ("byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("UTF-16 LE", |text| {
        format!("\u{feff}{text}").replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect()
    }),
    ("UTF-16 BE", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ("Latin-1", |text| text.chars().map(|it| it as u8).collect()),
    ("tabs", |text| text.replace("  ", "\t").into()),
    ("no final newline", |text| text.trim_end().into()),
];

const LEGACY: &str = "sort s\nmutable relation p(s)  # kept\ninit !p(X)\n\
                      transition keep() modifies p\n  p(X) <-> old(p(X))\nsafety !p(X)\n";

#[test]
fn every_saved_form_checks_alike_and_survives_a_write() {
    let clean = format!("# Café\n{}", example("commit.pyv"));
    let outline = |scratch: &Scratch, name: &str| {
        let answer = scratch.run(&["check", name, "--json"]).json();
        let results = list(&answer["results"]).iter().map(|it| (it["line"].clone(), it["status"].clone()));
        (answer["diagnostics"].clone(), results.collect::<Vec<_>>())
    };
    let (scratch, name) = (Scratch::with(&clean), "mon modèle ü.pyv");
    let expected = outline(&scratch, "m.pyv");
    for (form, save) in SAVED_FORMS {
        scratch.write(name, save(&clean));
        assert_eq!(outline(&scratch, name), expected, "{form}");
        scratch.run(&["check", name]).expect(1, &[&format!("--> {name}:{}:1", clean.lines().count())]);
        let answer = scratch.run(&["infer", name, "--write", "--json"]).expect(0, &[]).json();
        let proved = list(&answer["lemmas"])
            .iter()
            .fold(clean.clone(), |text, it| format!("{text}invariant {}\n", it.as_str().unwrap()));
        assert!(proved != clean && fs::read(scratch.path(name)).unwrap() == save(&proved), "{form}");
    }
}

#[test]
fn characters_pasted_from_a_paper_are_named() {
    for (formula, parts) in
        [("∀ X. p(X)", ["∀", "forall"]), ("p(X)\u{a0}| p(X)", ["no-break space", "3:12"]), ("p’(X)", ["’", "`'`"])]
    {
        Scratch::with(format!("sort s\nmutable relation p(s)\nsafety {formula}\n"))
            .run(&["check", "m.pyv"])
            .expect(2, &parts);
    }
}

#[test]
fn fmt_checks_then_rewrites_and_refuses_broken_files() {
    let scratch = Scratch::with("sort   s\nmutable relation p( s )\n");
    scratch.run(&["fmt", "--check", "m.pyv"]).expect(1, &["m.pyv: not formatted"]);
    scratch.run(&["fmt", "m.pyv"]).expect(0, &[]);
    assert_eq!(scratch.read("m.pyv"), "sort s\nmutable relation p(s)\n");
    scratch.run(&["fmt", "--check", "m.pyv"]).expect(0, &[]);
    scratch.write("m.pyv", "sort   s\nmutable relation p(");
    scratch.run(&["fmt", "m.pyv"]).expect(2, &["m.pyv:2:"]);
    assert_eq!(scratch.read("m.pyv"), "sort   s\nmutable relation p(");
}

#[test]
fn migrate_prints_unless_told_to_write() {
    let scratch = Scratch::with(LEGACY);
    let printed = scratch.run(&["migrate", "m.pyv"]).expect(0, &["new(p(X)) <-> p(X)", "  # kept"]).stdout.clone();
    assert_eq!(scratch.read("m.pyv"), LEGACY);
    scratch.run(&["migrate", "m.pyv", "--write"]).expect(0, &[]);
    assert_eq!(scratch.read("m.pyv"), printed);
    assert_eq!(scratch.run(&["check", "m.pyv"]).expect(0, &[]).stderr, "");
}

#[test]
#[cfg(unix)]
fn a_write_keeps_permissions_and_links_and_respects_read_only() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = Scratch::with(LEGACY);
    symlink("m.pyv", scratch.path("link.pyv")).unwrap();
    let chmod = |mode| fs::set_permissions(scratch.path("m.pyv"), fs::Permissions::from_mode(mode)).unwrap();
    chmod(0o444);
    scratch.run(&["migrate", "link.pyv", "--write"]).expect(2, &["cannot write link.pyv: it is read-only"]);
    chmod(0o751);
    scratch.run(&["migrate", "link.pyv", "--write"]).expect(0, &[]);
    assert!(scratch.path("link.pyv").is_symlink() && scratch.read("m.pyv").contains("new("));
    assert_eq!(fs::metadata(scratch.path("m.pyv")).unwrap().permissions().mode() & 0o777, 0o751);
}
