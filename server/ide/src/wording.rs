//! Small pieces of English.

/// `1 lemma`, `8 lemmas`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `1 lemma proves`, `8 lemmas prove`.
pub(crate) fn lemmas_prove(number: usize) -> String {
    format!("{} {}", count(number, "lemma"), if number == 1 { "proves" } else { "prove" })
}

pub(crate) fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// For places that cannot show code as code.
pub(crate) fn unquoted(text: &str) -> String {
    text.replace('`', "")
}
