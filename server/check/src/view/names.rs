//! Names for elements. A totally ordered sort is numbered in order, the values of an enumeration go by their own names,
//! and `@printed_by` is honoured.

use itertools::Itertools;
use pyv_logic::{Annotation, Signature, Sort, SortId, Structure, Symbol, SymbolId, Value};

/// Printers may name each other's sorts in a circle.
const DEEPEST_PRINTER: usize = 3;

#[derive(Clone, Debug)]
pub struct Names {
    /// For each sort, its elements in the order in which they are numbered.
    orders: Vec<Vec<Value>>,
    plain: Vec<Vec<String>>,
    printed: Vec<Vec<String>>,
}

impl Names {
    /// Only immutable symbols matter, so any state of a trace gives the same names.
    pub fn new(signature: &Signature, state: &Structure) -> Self {
        let printer = Printer { signature, state };
        let orders = (0..signature.sorts.len()).map(|sort| printer.order(sort)).collect_vec();
        let plain = (orders.iter().zip(&signature.sorts))
            .map(|(order, sort)| {
                let ranks = order.iter().enumerate().sorted_by_key(|(_, element)| **element);
                ranks.map(|(rank, _)| format!("{}{rank}", sort.name)).collect_vec()
            })
            .collect_vec();
        let mut names = Self { orders, printed: plain.clone(), plain };
        for _ in 0..DEEPEST_PRINTER {
            names.printed = (0..signature.sorts.len()).map(|sort| printer.sort(&names, sort)).collect();
        }
        names
    }

    /// As a trace shows it. Different elements of a sort have different names.
    pub fn get(&self, sort: Sort, value: Value) -> String {
        name(&self.printed, sort, value)
    }

    /// For an element, an identifier such as `node0`.
    pub fn plain(&self, sort: Sort, value: Value) -> String {
        name(&self.plain, sort, value)
    }

    pub(super) fn at_rank(&self, sort: SortId, rank: Value) -> Value {
        self.orders[sort][rank as usize]
    }

    pub(super) fn in_order(&self, sort: SortId) -> Vec<String> {
        self.orders[sort].iter().map(|&element| self.get(Sort::Named(sort), element)).collect()
    }
}

fn name(names: &[Vec<String>], sort: Sort, value: Value) -> String {
    match sort {
        Sort::Bool => (value != 0).to_string(),
        Sort::Int => value.to_string(),
        Sort::Named(sort) => names[sort][value as usize].clone(),
    }
}

/// A printer that is unknown, or is given symbols of the wrong shape, leaves the plain names.
struct Printer<'a> {
    signature: &'a Signature,
    state: &'a Structure,
}

impl Printer<'_> {
    fn annotation(&self, sort: SortId) -> Option<&Annotation> {
        self.signature.sorts[sort].annotations.iter().find(|it| it.name == "printed_by")
    }

    fn symbol(&self, name: &str) -> Option<(SymbolId, &Symbol)> {
        self.signature.symbols.iter().find_position(|it| it.name == name && !it.is_mutable())
    }

    fn value(&self, symbol: SymbolId, arguments: &[Value]) -> Value {
        self.state.get(self.signature, symbol, arguments)
    }

    /// The one constant that names the element, if its sort has several. A lone one, such as `root`, is no enumeration.
    fn enumerated(&self, sort: SortId, element: Value) -> Option<SymbolId> {
        let is_value = |it: &Symbol| !it.is_mutable() && it.arguments.is_empty() && it.result == Sort::Named(sort);
        // An Ivy model may use numerals for constants, which would read as integers.
        let is_word = |it: &Symbol| !it.name.starts_with(|it: char| it.is_ascii_digit());
        let constants = self.signature.symbols.iter().positions(|it| is_value(it) && is_word(it)).collect_vec();
        let naming = constants.iter().copied().filter(|&it| self.value(it, &[]) == element);
        naming.exactly_one().ok().filter(|_| constants.len() > 1)
    }

    fn order(&self, sort: SortId) -> Vec<Value> {
        let elements = 0..self.state.sizes[sort] as Value;
        let named = |symbol: &Symbol| self.annotation(sort).is_some_and(|it| it.arguments.contains(&symbol.name));
        let relations = (self.signature.symbols.iter().enumerate())
            .filter(|(_, it)| !it.is_mutable() && it.arguments == [sort, sort] && it.result == Sort::Bool)
            .sorted_by_key(|(_, it)| !named(it));
        let mut orders = relations.filter_map(|(id, _)| {
            let before = |a: Value, b: Value| a != b && self.value(id, &[a, b]) != 0;
            let order =
                elements.clone().sorted_by_key(|&b| elements.clone().filter(|&a| before(a, b)).count()).collect_vec();
            order.iter().tuple_combinations().all(|(&a, &b)| before(a, b) && !before(b, a)).then_some(order)
        });
        let place = |&element: &Value| self.enumerated(sort, element).unwrap_or(SymbolId::MAX);
        orders.next().unwrap_or_else(|| elements.clone().sorted_by_cached_key(place).collect())
    }

    fn sort(&self, names: &Names, sort: SortId) -> Vec<String> {
        let printed = (0..).zip(&names.plain[sort]).map(|(element, plain)| (self.element(names, sort, element), plain));
        let printed = printed.map(|(name, plain)| (name.unwrap_or_else(|| plain.clone()), plain)).collect_vec();
        let counts = printed.iter().counts_by(|(name, _)| name);
        printed
            .iter()
            .map(|(name, plain)| if counts[name] > 1 { format!("{plain} {name}") } else { name.clone() })
            .collect()
    }

    fn element(&self, names: &Names, sort: SortId, element: Value) -> Option<String> {
        let constant = || Some(self.signature.symbols[self.enumerated(sort, element)?].name.clone());
        self.printed(names, sort, element).or_else(constant)
    }

    fn printed(&self, names: &Names, sort: SortId, element: Value) -> Option<String> {
        let (printer, arguments) = self.annotation(sort)?.arguments.split_first()?;
        let symbols: Vec<(SymbolId, &Symbol)> =
            arguments.iter().map(|name| self.symbol(name)).collect::<Option<_>>()?;
        match (printer.as_str(), &symbols[..]) {
            ("const_printer", _) => {
                let is_it = |id, it: &Symbol| {
                    !it.is_mutable()
                        && it.arguments.is_empty()
                        && it.result == Sort::Named(sort)
                        && self.value(id, &[]) == element
                };
                self.signature.symbols.iter().enumerate().find(|(id, it)| is_it(*id, it)).map(|(_, it)| it.name.clone())
            }
            ("set_printer", [(member, shape)]) if shape.arguments.get(1..) == Some(&[sort]) => {
                let items = shape.arguments[0];
                let members = names.orders[items].iter().filter(|&&item| self.value(*member, &[item, element]) != 0);
                Some(format!("{{{}}}", members.map(|&item| names.get(Sort::Named(items), item)).join(", ")))
            }
            ("option_printer", [(is_none, test), (value, shape)])
                if test.arguments == [sort] && shape.arguments == [sort] =>
            {
                let inner = names.get(shape.result, self.value(*value, &[element]));
                Some(if self.value(*is_none, &[element]) != 0 { "None".into() } else { format!("Some({inner})") })
            }
            ("log_printer", [_, (used, shape), fields @ ..])
                if shape.arguments.len() == 2 && shape.arguments[0] == sort =>
            {
                let index = shape.arguments[1];
                let entries =
                    names.orders[index].iter().filter(|&&at| self.value(*used, &[element, at]) != 0).map(|&at| {
                        let values =
                            fields.iter().filter_map(|field| self.field(names, *field, [sort, index], [element, at]));
                        format!("{}: {}", names.get(Sort::Named(index), at), values.format(" "))
                    });
                Some(format!("[{}]", entries.format(", ")))
            }
            _ => None,
        }
    }

    /// What a function, or a relation with one more argument, holds at one index of a log.
    fn field(
        &self,
        names: &Names,
        (id, field): (SymbolId, &Symbol),
        sorts: [SortId; 2],
        at: [Value; 2],
    ) -> Option<String> {
        match *field.arguments.strip_prefix(&sorts)? {
            [] => Some(names.get(field.result, self.value(id, &at))),
            [sort] => {
                let values = names.orders[sort].iter().filter(|&&it| self.value(id, &[at[0], at[1], it]) != 0);
                Some(values.map(|&it| names.get(Sort::Named(sort), it)).join("|"))
            }
            _ => None,
        }
    }
}
