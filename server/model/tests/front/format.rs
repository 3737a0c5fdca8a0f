//! The formatter.

use pyv_model::{format, format_lenient};

use crate::{EVERYTHING, LEGACY};

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(format(text).unwrap(), expected);
    assert_eq!(format(expected).unwrap(), expected);
}

#[test]
fn tidy_files_stay_as_they_are() {
    check(EVERYTHING, EVERYTHING);
    check(LEGACY, LEGACY);
    check("", "");
}

#[test]
fn indentation_comes_from_the_structure_alone() {
    check(&EVERYTHING.lines().map(|line| format!("{}\n", line.trim_start())).collect::<String>(), EVERYTHING);
    check(
        "transition t(a: s,\nb: s)\nmodifies r\nif p\nthen q\nelse if q\nthen\np\nelse (p &\nq)",
        "transition t(a: s,\n    b: s)\n  modifies r\n  if p\n  then q\n  else if q\n  then\n    p\n  else (p &\n        q)\n",
    );
}

#[test]
fn spacing_is_uniform() {
    check(
        "\n\n\tsort  a   sort b @x ( y,z )\n\n\n\nmutable relation r (a,b)",
        "sort a\nsort b @x(y, z)\n\nmutable relation r(a, b)\n",
    );
    check(
        "axiom[ n ]forall X : a,Y.! r ( X,Y )->f ' (X)=1+2*3",
        "axiom [n] forall X:a, Y. !r(X, Y) -> f'(X) = 1 + 2 * 3\n",
    );
    check("transition t(x:a) modifies r(p|q)", "transition t(x: a) modifies r (p | q)\n");
    check("sat trace{t( *,c )|u}sat trace { }", "sat trace { t(*, c) | u }\nsat trace {}\n");
}

#[test]
fn comments_keep_their_places() {
    check(
        "  # top  \nsort a# side\ninit p &\n# why\nq\n   # & r\n\n   # next\ninit q",
        "# top\nsort a  # side\ninit p &\n  # why\n  q\n  # & r\n\n# next\ninit q\n",
    );
    check("sat trace {\nt\n# last\n}", "sat trace {\n  t\n  # last\n}\n");
}

#[test]
fn line_ends_are_kept() {
    check("sort  a # x\r\n\r\n\r\nsort b", "sort a  # x\r\n\r\nsort b\r\n");
}

#[test]
fn broken_declarations_are_refused_or_left_alone() {
    let text = "sort  a\ninit  p  &  # more\n    (\ninit  q ;  init  r";
    assert_eq!(format(text).unwrap_err().len(), 2);
    assert_eq!(format_lenient(text), "sort a\ninit  p  &  # more\n    (\ninit q ;  init r\n");
}
