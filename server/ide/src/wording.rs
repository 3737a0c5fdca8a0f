//! Small pieces of English.

/// `1 lemma`, `8 lemmas`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `1 lemma proves`, `8 lemmas prove`.
pub(crate) fn lemmas_prove(number: usize) -> String {
    format!("{} {}", count(number, "lemma"), if number == 1 { "proves" } else { "prove" })
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    match items.into_iter().collect::<Vec<_>>().split_last() {
        None => String::new(),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} and {last}", rest.join(", ")),
    }
}

pub(crate) fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// For places that cannot show code as code.
pub(crate) fn unquoted(text: &str) -> String {
    text.replace('`', "")
}
