//! Names in SMT-LIB: the model's own where they can be, and never one for two things.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use pyv_logic::{Signature, Sort, SymbolId, Var};

/// The reserved words of SMT-LIB, and what Z3 or cvc5 predefines in the logics of certificates.
/// Quoting would not help, since `|and|` is `and`.
const RESERVED: &str = "_ ! as let exists forall match par lambda choice BINARY DECIMAL HEXADECIMAL NUMERAL STRING \
    assert echo exit pop push reset simplify include is update const char \
    true false not and or xor ite distinct implies iff if equals equiv \
    div mod rem abs div0 mod0 rem0 to_real to_int is_int divisible iand piand pi euler \
    Bool bool Int Real Proof Array BitVec List Seq Set String RegEx RegLan Tuple UnitTuple Relation Table";

pub(super) struct Names<'a> {
    signature: &'a Signature,
    is_anonymous: bool,
    pub sorts: Vec<String>,
    /// By symbol and state.
    pub symbols: HashMap<(SymbolId, usize), String>,
    /// The variables in scope, by id, innermost last.
    pub variables: Vec<(u32, String)>,
    /// Of functions and variables. Sorts have names of their own.
    taken: HashSet<String>,
}

impl<'a> Names<'a> {
    pub fn of(signature: &'a Signature) -> Self {
        let reserved = || RESERVED.split_whitespace().map(String::from).collect();
        let mut sort_names = reserved();
        let sorts = signature.sorts.iter().map(|sort| take(&mut sort_names, &sort.name)).collect();
        Self {
            signature,
            is_anonymous: false,
            sorts,
            symbols: HashMap::new(),
            variables: Vec::new(),
            taken: reserved(),
        }
    }

    pub fn anonymous(signature: &'a Signature) -> Self {
        let sorts = (0..signature.sorts.len()).map(|id| format!("S{id}")).collect();
        Self { is_anonymous: true, sorts, ..Self::of(signature) }
    }

    pub fn sort(&self, sort: Sort) -> &str {
        match sort {
            Sort::Bool => "Bool",
            Sort::Int => "Int",
            Sort::Named(id) => &self.sorts[id],
        }
    }

    pub fn declare_sorts(&self) -> Vec<String> {
        self.sorts.iter().map(|name| format!("(declare-sort {name} 0)")).collect()
    }

    /// A mutable symbol `r` is `r@0` in state 0.
    pub fn declare_symbol(&mut self, id: SymbolId, state: usize) -> String {
        let symbol = &self.signature.symbols[id];
        let name = if self.is_anonymous { format!("f{id}") } else { symbol.name.clone() };
        let name = take(&mut self.taken, &if symbol.is_mutable() { format!("{name}@{state}") } else { name });
        let domain = symbol.arguments.iter().map(|&sort| &self.sorts[sort]).join(" ");
        let declaration = format!("(declare-fun {name} ({domain}) {})", self.sort(symbol.result));
        self.symbols.insert((id, state), name);
        declaration
    }

    /// Declares a constant that is no symbol of the signature.
    pub fn declare_constant(&mut self, id: SymbolId, wanted: &str, sort: Sort) -> String {
        let name = take(&mut self.taken, wanted);
        let declaration = format!("(declare-const {name} {})", self.sort(sort));
        self.symbols.insert((id, 0), name);
        declaration
    }

    /// Declares a free variable, as a constant.
    pub fn declare_variable(&mut self, var: &Var) -> String {
        format!("(declare-const {} {})", self.bind(var), self.sort(var.sort))
    }

    /// Brings a variable into scope, under a name that hides nothing.
    pub fn bind(&mut self, var: &Var) -> String {
        let name =
            take(&mut self.taken, &if self.is_anonymous { format!("x{}", var.id) } else { var.name.to_string() });
        self.variables.push((var.id, name.clone()));
        name
    }

    pub fn unbind(&mut self, count: usize) {
        for (_, name) in self.variables.drain(self.variables.len() - count..) {
            self.taken.remove(&name);
        }
    }
}

/// `wanted`, or else the first of `wanted!1`, `wanted!2` and so on that is not taken.
fn take(taken: &mut HashSet<String>, wanted: &str) -> String {
    let mut candidates = std::iter::once(wanted.to_owned()).chain((1..).map(|number| format!("{wanted}!{number}")));
    candidates.find(|name| taken.insert(quoted(name))).map(|name| quoted(&name)).expect("the candidates never end")
}

/// Between bars if it must be. No symbol can have a bar or a backslash, or begin with `@` or `.`.
fn quoted(name: &str) -> String {
    let name = name.replace(|it: char| it == '|' || it == '\\' || it.is_control(), "_");
    let name = if name.starts_with(['@', '.']) { format!("_{name}") } else { name };
    let is_simple = name.starts_with(|it: char| !it.is_ascii_digit())
        && name.chars().all(|it| it.is_ascii_alphanumeric() || "_@!".contains(it));
    if is_simple { name } else { format!("|{name}|") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_legal_and_distinct() {
        let mut taken = HashSet::from(["and".to_owned()]);
        let names = ["p", "p", "p!1", "and", "a.b", "a|b", "a_b", "1", "@x", ""].map(|it| take(&mut taken, it));
        assert_eq!(names, ["p", "p!1", "p!1!1", "and!1", "|a.b|", "a_b", "a_b!1", "|1|", "_@x", "||"]);
    }
}
