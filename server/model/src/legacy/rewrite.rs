//! Rewrites a legacy file in today's dialect. Every edit is local, so comments and line numbers stay.

use pyv_syntax::ast::{DeclarationKind, Expr, ExprKind, File, Use};
use pyv_syntax::{Span, TextEdit};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{is_legacy_body, old_argument};
use crate::names::{Global, Target};
use crate::report::Report;
use crate::scope::Scope;

struct Rewriter<'a> {
    text: &'a str,
    file: &'a File,
    scope: &'a Scope,
    /// The global that the name at each offset refers to.
    globals: FxHashMap<usize, &'a Global>,
    taken: FxHashSet<String>,
    /// The last number that was put after each stem.
    suffixes: FxHashMap<String, usize>,
    /// For each declaration, whether it is read the old way.
    is_legacy: Vec<bool>,
    /// Whether mypyvy would keep a prime in the declaration at hand: it drops those of a body that is given arguments.
    keeps_primes: bool,
    edits: Vec<TextEdit>,
}

/// The file must have no error.
pub(crate) fn edits(text: &str, file: &File, scope: &Scope, report: &Report) -> Vec<TextEdit> {
    let globals = report.occurrences.iter().filter_map(|it| match it.target {
        Target::Global(id) => Some((it.span.start, &scope.globals[id])),
        _ => None,
    });
    let mut rewriter = Rewriter {
        text,
        file,
        scope,
        globals: globals.collect(),
        taken: file.tokens.iter().map(|token| text[token.span.range()].to_owned()).collect(),
        suffixes: FxHashMap::default(),
        is_legacy: file.declarations.iter().map(|it| is_legacy_body(scope, it)).collect(),
        keeps_primes: true,
        edits: Vec::new(),
    };
    rewriter.rename(report);
    let called = scope.called_with_arguments();
    for (index, declaration) in file.declarations.iter().enumerate() {
        rewriter.keeps_primes = !called.contains(&index);
        if matches!(declaration.kind, DeclarationKind::Automaton) {
            rewriter.comment_out(declaration.span);
        } else if rewriter.is_legacy[index] {
            declaration.expressions().into_iter().for_each(|body| rewriter.post_state(body, true));
        } else {
            declaration.expressions().into_iter().for_each(|body| rewriter.calls_to_legacy(body));
        }
    }
    for pair in file.tokens.windows(2).filter(|pair| pair[1].kind == "invariant") {
        rewriter.drop_sketch(pair[0].span, pair[1].span);
    }
    rewriter.edits
}

impl<'a> Rewriter<'a> {
    fn fresh(&mut self, stem: &str) -> String {
        let suffix = self.suffixes.entry(stem.to_owned()).or_insert(0);
        loop {
            *suffix += 1;
            let name = format!("{stem}_{suffix}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    fn rename(&mut self, report: &Report) {
        let mut names: FxHashMap<Target, Option<String>> = report.misnamed.iter().map(|&it| (it, None)).collect();
        for occurrence in &report.occurrences {
            if let Some(name) = names.get_mut(&occurrence.target) {
                let name = name.get_or_insert_with(|| self.fresh(&self.text[occurrence.span.range()]));
                self.edits.push(TextEdit::replace(occurrence.span, name.clone()));
            }
        }
    }

    fn drop_sketch(&mut self, word: Span, keyword: Span) {
        let declarations = &self.file.declarations;
        let Some(owner) = declarations[..declarations.partition_point(|it| it.span.start <= word.start)].last() else {
            return;
        };
        let opens_claim = match &owner.kind {
            DeclarationKind::Formula(formula) => formula.sketch == Some(word),
            DeclarationKind::Fbii(steps) => {
                &self.text[word.range()] == "sketch"
                    && steps.iter().flat_map(|it| it.items()).any(|it| it.span.start == word.start)
            }
            _ => false,
        };
        if opens_claim {
            let gap = &self.text[word.end..keyword.start];
            let spaces = gap.len() - gap.trim_start_matches([' ', '\t']).len();
            self.edits.push(TextEdit::delete(Span::new(word.start, word.end + spaces)));
        }
    }

    fn comment_out(&mut self, span: Span) {
        let mut offset = span.start;
        for line in self.text[span.range()].split_inclusive(['\n', '\r']) {
            if !line.trim().is_empty() {
                self.edits.push(TextEdit::insert(offset, "# "));
            }
            offset += line.len();
        }
        let next = self.file.tokens.get(self.file.tokens.partition_point(|token| token.span.start < span.end));
        if next.is_some_and(|token| !token.starts_line) {
            self.edits.push(TextEdit::insert(span.end, pyv_syntax::line_ending(self.text)));
        }
    }

    /// How many states the name needs: 0 for a variable.
    fn states(&self, it: &Use) -> usize {
        self.globals.get(&it.name.span.start).map_or(usize::from(it.name.text == "safety"), |global| {
            let body = global.kind.symbol().is_none().then(|| self.scope.bodies[global.declaration].as_ref()).flatten();
            if body.is_some_and(|body| !body.mentions_mutable && body.states < 2) { 0 } else { global.kind.states() }
        })
    }

    fn any_use(expr: &Expr, test: impl Fn(&Use) -> bool) -> bool {
        expr.descendants().filter_map(Expr::as_use).any(test)
    }

    /// Rewrites an expression that is read in the post-state. `is_delimited` says that it needs no parentheses.
    fn post_state(&mut self, expr: &'a Expr, is_delimited: bool) {
        let Some(it) = expr.as_use() else {
            let is_delimited = matches!(expr.kind, ExprKind::Parenthesized(_) | ExprKind::Distinct(_));
            return expr.children().iter().for_each(|child| self.post_state(child, is_delimited));
        };
        if let Some(inner) = old_argument(it) {
            return self.unwrap(expr, it, inner, is_delimited);
        }
        if !Self::any_use(expr, |it| old_argument(it).is_some() || self.states(it) == 2) {
            if Self::any_use(expr, |it| self.states(it) == 1) {
                self.edits.push(TextEdit::insert(expr.span.start, "new("));
                self.edits.push(TextEdit::insert(expr.span.end, ")"));
            }
            return;
        }
        let is_symbol = self.globals.get(&it.name.span.start).is_some_and(|global| global.kind.symbol().is_some());
        let reads_state = |argument: &Expr| Self::any_use(argument, |it| self.states(it) > 0);
        match self.states(it) {
            1 if is_symbol && self.keeps_primes => self.edits.push(TextEdit::insert(it.name.span.end, "'")),
            states @ (1 | 2) if states == 1 || expr.children().iter().any(reads_state) => {
                return self.bind_arguments(expr, it, states, |this, argument| this.post_state(argument, true));
            }
            _ => {}
        }
        expr.children().iter().for_each(|argument| self.post_state(argument, true));
    }

    /// Rewrites an expression in today's dialect. A legacy body takes its arguments by value, and once it has a
    /// `new` would take them by name.
    fn calls_to_legacy(&mut self, expr: &'a Expr) {
        let is_legacy =
            |it: &Use| self.globals.get(&it.name.span.start).is_some_and(|global| self.is_legacy[global.declaration]);
        match expr.as_use() {
            Some(it) if it.arguments.is_some() && is_legacy(it) => {
                self.bind_arguments(expr, it, 2, Self::calls_to_legacy);
            }
            _ => expr.children().iter().for_each(|child| self.calls_to_legacy(child)),
        }
    }

    /// `old(E)` becomes `E`, in parentheses only if it could need them.
    fn unwrap(&mut self, expr: &Expr, it: &Use, inner: &Expr, is_delimited: bool) {
        let before = Span::new(expr.span.start, inner.span.start);
        let after = Span::new(inner.span.end, expr.span.end);
        let is_atom = matches!(inner.kind, ExprKind::Use(_) | ExprKind::Not(_) | ExprKind::Parenthesized(_))
            && !inner.descendants().any(|it| matches!(it.kind, ExprKind::Not(_)) && !ends_closed(&it.children()[0]));
        let is_plain = [before, after].iter().all(|span| !self.text[span.range()].contains(['#', '\n', '\r']));
        let is_apart = !self.text[after.end..].starts_with(|it: char| it.is_alphanumeric() || it == '_');
        if (is_atom || is_delimited) && is_plain && is_apart {
            self.edits.extend([TextEdit::delete(before), TextEdit::delete(after)]);
        } else {
            self.edits.push(TextEdit::delete(it.name.span));
        }
    }

    /// A definition takes its arguments by name, so they are bound first, each in its own state:
    /// `d(a, b)` becomes `(let x = a in let y = b in new(d(x, y)))`.
    fn bind_arguments(&mut self, expr: &'a Expr, it: &Use, states: usize, rewrite: fn(&mut Self, &'a Expr)) {
        let mut names = Vec::new();
        let mut gap_start = expr.span.start;
        for argument in expr.children() {
            let name = self.fresh("argument");
            let opening = if names.is_empty() { "(let" } else { " in let" };
            self.replace_gap(Span::new(gap_start, argument.span.start), &format!("{opening} {name} = "));
            rewrite(self, argument);
            gap_start = argument.span.end;
            names.push(name);
        }
        let call = format!("{}({})", it.name.text, names.join(", "));
        let call = if states == 1 { format!("new({call})") } else { call };
        self.replace_gap(Span::new(gap_start, expr.span.end), &format!(" in {call})"));
    }

    /// Replaces the tokens in `gap`, and keeps its comments and line ends.
    fn replace_gap(&mut self, gap: Span, text: &str) {
        let kept: String = (self.text[gap.range()].split_inclusive(['\n', '\r']))
            .map(|line| line.find(['#', '\n', '\r']).map_or("", |start| &line[start..]))
            .collect();
        self.edits.push(TextEdit::replace(gap, kept + text));
    }
}

/// Whether nothing that follows could become a part of this operand of `!`.
fn ends_closed(expr: &Expr) -> bool {
    !matches!(expr.kind, ExprKind::Quantified { .. } | ExprKind::If(_) | ExprKind::Let(..) | ExprKind::Spare(_))
}
