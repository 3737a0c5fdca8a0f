//! Renames and shuffles a model, so that nothing can be tuned to its names or order.
//!
//! It works on words and lines and owes nothing to the front end that it is used to test. Each
//! declaration must start a line.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

const STARTS: [&str; 17] = [
    "sort",
    "mutable",
    "immutable",
    "derived",
    "axiom",
    "init",
    "safety",
    "invariant",
    "transition",
    "definition",
    "theorem",
    "zerostate",
    "onestate",
    "twostate",
    "sat",
    "unsat",
    "fbii",
];
const DECLARES: [&str; 7] = ["sort", "relation", "constant", "function", "transition", "definition", "["];

/// What `--safety-only` ignores, and what could mention it.
const BESIDES_SAFETY: [&str; 5] = ["invariant", "theorem", "sat", "unsat", "fbii"];

/// Without the author's proof, so that whoever judges an inferred one sees it alone.
pub fn safety_only(model: &str) -> String {
    declarations(model).into_iter().filter(|it| !BESIDES_SAFETY.contains(&keyword(it))).collect()
}

/// The model without `count` of its invariants, which the seed picks, and the first line of each of those.
/// What could mention them goes too.
pub fn with_gaps(model: &str, count: usize, seed: u64) -> (String, Vec<String>) {
    let mut kept = declarations(model);
    kept.retain(|it| keyword(it) == "invariant" || !BESIDES_SAFETY.contains(&keyword(it)));
    let mut random = fastrand::Rng::with_seed(seed);
    let remove = |_| {
        let index = random.choice(kept.iter().positions(|it| keyword(it) == "invariant").collect_vec())?;
        kept.remove(index).lines().next().map(String::from)
    };
    let removed = (0..count).map_while(remove).collect();
    (kept.concat(), removed)
}

fn keyword(declaration: &str) -> &str {
    declaration.split_whitespace().flat_map(tokens).find(|it| !it.ends_with("state")).unwrap_or_default()
}

/// That many disguises in one file, which share no name.
pub fn side_by_side(model: &str, copies: usize, seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..copies).map(|copy| disguise_with(model, &mut random, &format!("_{copy}"))).collect()
}

pub fn disguise(model: &str, seed: u64) -> String {
    disguise_with(model, &mut fastrand::Rng::with_seed(seed), "")
}

/// Without comments.
fn declarations(model: &str) -> Vec<String> {
    let (mut declarations, mut depth) = (Vec::<String>::new(), 0);
    for line in model.lines().map(|line| line.split('#').next().unwrap_or_default().trim_end()) {
        if declarations.is_empty()
            || depth == 0 && tokens(line.trim_start()).first().is_some_and(|it| STARTS.contains(it))
        {
            declarations.push(String::new());
        }
        depth = (depth + line.matches('{').count()).saturating_sub(line.matches('}').count());
        declarations.last_mut().filter(|_| !line.is_empty()).into_iter().for_each(|it| *it += &format!("{line}\n"));
    }
    declarations
}

fn disguise_with(model: &str, random: &mut fastrand::Rng, suffix: &str) -> String {
    // A derived relation must follow the symbols that it uses, other derived ones among them.
    let (derived, mut others): (Vec<_>, Vec<_>) =
        declarations(model).into_iter().partition(|it| it.trim_start().starts_with("derived"));
    random.shuffle(&mut others);
    let text = others.concat() + &derived.concat();
    let tokens = tokens(&text);

    let mut taken: HashSet<String> = tokens.iter().map(|it| it.to_lowercase()).collect();
    let mut renamed: HashMap<&str, String> = HashMap::new();
    let words = tokens.iter().filter(|it| !it.trim().is_empty()).collect_vec();
    for (&before, &keyword, &name) in [&""].into_iter().chain(words).tuple_windows() {
        if DECLARES.contains(&keyword) && before != "any" && !renamed.contains_key(name) {
            let mut fresh = std::iter::repeat_with(|| {
                format!("{}{}{}{suffix}", random.lowercase(), random.lowercase(), random.u8(10..100))
            });
            let fresh = fresh.find(|it| taken.insert(it.clone())).unwrap_or_default();
            // A variable may share a sort's name, and its capitals make it implicit.
            renamed.insert(name, if name.chars().any(char::is_lowercase) { fresh } else { fresh.to_uppercase() });
        }
    }
    // Safety properties share their implicit variables, so each copy needs its own.
    let is_implicit = |token: &str| token.starts_with(char::is_uppercase) && !token.contains(char::is_lowercase);
    let rename = |token: &&str| match renamed.get(token) {
        Some(fresh) => fresh.clone(),
        None if is_implicit(token) => format!("{token}{suffix}"),
        None => token.to_string(),
    };
    tokens.iter().map(rename).collect()
}

/// Words, with any `@` before them, and single other characters.
fn tokens(mut text: &str) -> Vec<&str> {
    let is_word = |it: char| it.is_alphanumeric() || it == '_' || it == '@';
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let end = if is_word(first) { text.find(|it| !is_word(it)).unwrap_or(text.len()) } else { first.len_utf8() };
        tokens.push(text.split_at(end).0);
        text = &text[end..];
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_survives_and_no_declaration_is_split() {
        let model = "sort node\nmutable relation up(node) @no_print # up\ntransition go(n: node)\n  modifies up\n  up'(n)\n\
                     safety [fine] up(N)\nsat trace {\n  any transition\n  assert\n    safety\n}\n";
        let copies = (0..8).map(|seed| disguise(model, seed)).collect_vec();
        for copy in &copies {
            assert!(!["node", "up", "go", "fine"].iter().any(|name| tokens(copy).contains(name)), "{copy}");
            assert!(
                copy.contains("@no_print") && copy.contains("{\n  any transition\n  assert\n    safety\n}"),
                "{copy}"
            );
        }
        assert!(copies.iter().map(|copy| tokens(copy)[0]).unique().count() > 1);
        assert_eq!(copies[3], disguise(model, 3));
    }

    #[test]
    fn a_seed_picks_which_invariants_go() {
        let model = "safety s\ninvariant a\ninvariant [two]\n  b\ninvariant c\ntheorem two\n";
        let gaps = (0..20).map(|seed| with_gaps(model, 2, seed)).collect_vec();
        assert!(gaps.iter().all(|(_, removed)| removed.len() == 2));
        let left =
            gaps.iter().map(|(text, _)| text.strip_prefix("safety s\n").unwrap()).unique().sorted().collect_vec();
        assert_eq!(left, ["invariant [two]\n  b\n", "invariant a\n", "invariant c\n"]);
    }

    #[test]
    fn copies_of_a_bare_model_make_one_model() {
        let model =
            "sort s\nmutable relation p(s)\nsafety p(X)\ninvariant [i]\n  p(X)\ntwostate theorem i\nsat trace {\n}\n";
        let system = &pyv_model::analyze(&side_by_side(&safety_only(model), 3, 1)).model.unwrap().system;
        assert_eq!((system.signature.sorts.len(), system.claims.len()), (3, 3));
    }
}
