//! "Did you mean": the known word nearest to a misspelt one.

/// Longer words are not typed by hand, and comparing them is quadratic.
const MAX_WORD: usize = 80;

/// The nearest candidate, if one is near enough to be what was meant. Ties go to the alphabet.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > MAX_WORD {
        return None;
    }
    let tolerance = ((word.len() + 1) / 4).min(3);
    let lower = word.to_ascii_lowercase();
    (candidates.into_iter())
        .filter(|it| *it != word && it.len().abs_diff(word.len()) <= tolerance)
        .map(|it| (strsim::osa_distance(&lower, &it.to_ascii_lowercase()), it))
        .filter(|(distance, _)| *distance <= tolerance)
        .min()
        .map(|(_, it)| it)
}
