//! Cuts the tokens into declarations, so that an error in one never reaches the next.

use std::ops::Range;

use crate::token::{ANNOTATION, INTEGER, NAME, Token};

/// The words that can open a declaration.
#[rustfmt::skip]
pub(crate) const OPENERS: [&str; 17] = [
    "sort", "mutable", "immutable", "derived", "axiom", "init", "safety", "invariant", "transition", "definition",
    "theorem", "zerostate", "onestate", "twostate", "sat", "unsat", "fbii",
];

/// In a valid text, each range is exactly one declaration.
pub(crate) fn declarations(text: &str, tokens: &[Token]) -> Vec<Range<usize>> {
    let splitter = Splitter { text, tokens, closers: closers(tokens) };
    let mut ranges = Vec::new();
    let mut start = 0;
    while start < tokens.len() {
        let end = splitter.end(start);
        ranges.push(start..end);
        start = end;
    }
    ranges
}

/// Each `{` that is closed, with its `}`, in order.
fn closers(tokens: &[Token]) -> Vec<(usize, usize)> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            "{" => open.push(index),
            "}" => pairs.extend(open.pop().map(|opener| (opener, index))),
            _ => {}
        }
    }
    pairs.sort_unstable();
    pairs
}

struct Splitter<'a> {
    text: &'a str,
    tokens: &'a [Token],
    closers: Vec<(usize, usize)>,
}

impl Splitter<'_> {
    fn kind(&self, index: usize) -> &'static str {
        self.tokens.get(index).map_or("", |token| token.kind)
    }

    fn is_word(&self, index: usize, word: &str) -> bool {
        self.kind(index) == NAME && &self.text[self.tokens[index].span.range()] == word
    }

    fn end(&self, start: usize) -> usize {
        let is_trace = self.kind(start + 1) == "trace";
        let holds_declarations = self.kind(start) == "fbii" || self.is_word(start, "automaton");
        let brace = start + 1 + usize::from(is_trace);
        let closer = self.closers.binary_search_by_key(&brace, |pair| pair.0).ok().map(|it| self.closers[it].1);
        // In a block that is broken, only the layout can tell a stray keyword from the next declaration.
        let (first, block_end) = match closer {
            Some(closer) if holds_declarations => (closer + 1, closer),
            Some(closer) if is_trace => (brace, closer),
            None if holds_declarations && self.kind(brace) == "{" => (brace, self.tokens.len()),
            _ => (start + 1, start),
        };
        let at_margin = |index: usize| self.text[..self.tokens[index].span.start].ends_with(['\n', '\r']);
        (first..self.tokens.len())
            .find(|&index| self.opens(index) && (index > block_end || at_margin(index)))
            .unwrap_or(self.tokens.len())
    }

    fn opens(&self, index: usize) -> bool {
        let before = self.kind(index - 1);
        match self.kind(index) {
            "safety" => self.safety_opens(index),
            NAME => self.is_sketch(index) || self.is_word(index, "automaton") && self.kind(index + 1) == "{",
            "invariant" if self.is_sketch(index - 1) => false,
            "init" | "transition"
                if matches!((before, self.kind(index)), ("assert", "init") | ("any", "transition")) =>
            {
                self.tokens[index].starts_line && !self.in_braces(index)
            }
            "definition" | "theorem" if matches!(before, "zerostate" | "onestate" | "twostate") => false,
            // These lack their first keyword, which is an error of their own.
            "relation" | "constant" | "function" | "trace" => {
                self.tokens[index].starts_line
                    && !matches!(before, "mutable" | "immutable" | "derived" | "sat" | "unsat")
            }
            kind => OPENERS.contains(&kind) && !self.is_misused(index),
        }
    }

    /// Whether a keyword stands where a name belongs, as in `r(sort)` or `mutable relation init`.
    fn is_misused(&self, index: usize) -> bool {
        !self.tokens[index].starts_line && !self.ends_declaration(index - 1)
    }

    fn is_sketch(&self, index: usize) -> bool {
        self.kind(index + 1) == "invariant"
            && self.is_word(index, "sketch")
            && (index == 0 || self.ends_declaration(index - 1))
    }

    /// `safety` is also a formula.
    fn safety_opens(&self, index: usize) -> bool {
        match self.kind(index + 1) {
            "[" | "(" | "!" | "~" | "forall" | "exists" | "if" | "let" | "new" | "distinct" | "true" | "false" => true,
            INTEGER => true,
            // In a trace, the name may be that of the next step.
            NAME if self.kind(index - 1) != "assert" && !self.tokens[index + 1].starts_line => {
                self.tokens[index].starts_line && !self.in_braces(index) || self.ends_declaration(index - 1)
            }
            _ => self.ends_declaration(index - 1),
        }
    }

    fn in_braces(&self, index: usize) -> bool {
        let last = self.closers.partition_point(|pair| pair.0 < index).checked_sub(1);
        last.is_some_and(|last| self.closers[last].1 > index)
    }

    fn ends_declaration(&self, mut index: usize) -> bool {
        if self.kind(index) != NAME {
            return self.tokens[index].ends_operand() || matches!(self.kind(index), "}" | "bool" | "int" | ANNOTATION);
        }
        while index >= 2 && self.kind(index - 1) == "," && self.kind(index - 2) == NAME {
            index -= 2;
        }
        index == 0 || self.kind(index - 1) != "modifies"
    }
}
