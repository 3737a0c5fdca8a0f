//! Rename. It refuses any new name that would change what the model means.

use std::collections::HashMap;

use pyv_model::names::{Target, VariableKind, is_implicit};
use pyv_model::{Analysis, Diagnostic, Span, TextEdit, analyze, apply_edits};
use pyv_syntax::token::{KEYWORDS, is_name};

use super::{cursor, references};

pub fn prepare_rename(analysis: &Analysis, offset: usize) -> Option<Span> {
    cursor::occurrence_at(analysis, offset).map(|it| it.span)
}

/// The edits, or why there are none.
pub fn rename(analysis: &Analysis, offset: usize, name: &str) -> Result<Vec<TextEdit>, String> {
    let target = cursor::occurrence_at(analysis, offset).ok_or("there is no name here to rename")?.target;
    if KEYWORDS.contains(&name) {
        return Err(format!("`{name}` is a reserved word"));
    }
    if !is_name(name) {
        return Err("a name has only ASCII letters, digits and `_`, and does not start with a digit".to_owned());
    }
    if matches!(target, Target::Variable(id) if analysis.variables()[id].kind == VariableKind::Implicit)
        && !is_implicit(name)
    {
        return Err("this variable has no quantifier of its own, so its name must be in capitals".to_owned());
    }
    let edits: Vec<TextEdit> = references(analysis, offset).iter().map(|it| TextEdit::replace(it.span, name)).collect();

    // Checking the result catches every kind of clash and capture at once.
    let renamed = analyze(&apply_edits(analysis.text(), &edits));
    let count = |analysis: &Analysis, code: &str| analysis.diagnostics.iter().filter(|it| it.code == code).count();
    let is_new = |it: &&Diagnostic| count(&renamed, it.code) > count(analysis, it.code);
    if let Some(problem) =
        renamed.diagnostics.iter().filter(|it| it.is_error() || it.message.contains(name)).find(is_new)
    {
        return Err(problem.message.clone());
    }
    if analysis.model.is_some() && renamed.model.is_none() || !binds_alike(analysis, &renamed) {
        return Err(format!("`{name}` already means something else where this name is used"));
    }
    Ok(edits)
}

/// Whether the names that both texts resolve fall into the same groups.
fn binds_alike(before: &Analysis, after: &Analysis) -> bool {
    let by_token = |analysis: &Analysis| -> HashMap<usize, Target> {
        let token = |span: Span| analysis.syntax().tokens.partition_point(|it| it.span.start < span.start);
        analysis.occurrences().iter().map(|it| (token(it.span), it.target)).collect()
    };
    let (after, mut forward, mut backward) = (by_token(after), HashMap::new(), HashMap::new());
    by_token(before).into_iter().all(|(token, old)| {
        after
            .get(&token)
            .is_some_and(|&new| *forward.entry(old).or_insert(new) == new && *backward.entry(new).or_insert(old) == old)
    })
}
