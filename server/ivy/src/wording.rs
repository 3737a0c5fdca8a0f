//! Small pieces of English.

/// `` `f` takes 1 argument, not 2 ``.
pub fn takes(name: &str, expected: usize, noun: &str, found: usize) -> String {
    format!("`{name}` takes {}, not {found}", count(expected, noun))
}

/// `1 result`, `2 results`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
