//! The edits that add lemmas to a model, each in the isolates that need it.

use pyv_check::lines_after;
use pyv_syntax::{Span, TextEdit, line_ending};

use crate::expand::tree::ROOT;
use crate::isolate::{Home, Spot};

/// Ivy's own examples indent by this much.
const INDENT: &str = "    ";

/// Declares each formula as an invariant at home.
pub fn insertion(text: &str, home: &Home, formulas: &[&str]) -> TextEdit {
    let mut lines: Vec<String> = formulas.iter().map(|it| format!("invariant {it}")).collect();
    let step = indent_step(text);
    let enclosed = |opening: &str, lines: Vec<String>| {
        [vec![opening.to_owned()], lines.iter().map(|it| format!("{step}{it}")).collect(), vec!["}".to_owned()]]
            .concat()
    };
    if home.is_private {
        lines = enclosed("private {", lines);
    }
    let insertion = match &home.spot {
        Spot::After(invariant) => lines_after(text, Some(*invariant), &lines),
        Spot::Within(braces) => return last_within(text, *braces, &lines, step),
        Spot::End(object) => {
            for name in object.rsplit('.').filter(|it| *it != ROOT) {
                lines = enclosed(&format!("object {name} = {{ ..."), lines);
            }
            lines.insert(0, String::new());
            lines_after(text, None, &lines)
        }
    };
    TextEdit::insert(insertion.offset, insertion.text)
}

fn last_within(text: &str, braces: Span, lines: &[String], step: &str) -> TextEdit {
    let (closing, newline) = (braces.end - 1, line_ending(text));
    let start = text[..closing].rfind(['\n', '\r']).map_or(0, |it| it + 1);
    let indent = indentation(&text[start..]);
    let body: String = lines.iter().map(|it| format!("{indent}{step}{it}{newline}")).collect();
    if start + indent.len() == closing {
        TextEdit::insert(start, body)
    } else {
        TextEdit::insert(closing, format!("{newline}{body}{indent}"))
    }
}

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// That of the first indented line of code.
fn indent_step(text: &str) -> &str {
    let code = text.split(['\n', '\r']).filter(|line| line.trim().starts_with(|it| it != '#'));
    code.map(indentation).find(|it| !it.is_empty()).unwrap_or(INDENT)
}
