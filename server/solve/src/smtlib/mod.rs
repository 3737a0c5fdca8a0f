//! SMT-LIB text: certificates for any solver, and problems for cvc5.

mod certificate;
mod names;
mod print;

pub use certificate::{Script, Section, script};
use itertools::Itertools;

use self::names::Names;
use crate::problem::Problem;

/// Sort `i` is `Si`, and hypothesis `i` is named `hi`. No text of the model appears.
pub(crate) fn anonymous(problem: &Problem) -> String {
    let all = (0..problem.states).cartesian_product(0..problem.signature.symbols.len());
    let mut names = Names::anonymous(&problem.signature);
    let mut lines = names.declare_sorts();
    lines.extend(
        all.filter(|&(state, id)| problem.is_open(state, id)).map(|(state, id)| names.declare_symbol(id, state)),
    );
    lines.extend(problem.free.iter().map(|var| names.declare_variable(var)));
    lines.extend(problem.formulas.iter().map(|it| format!("(assert {})", names.term(it))));
    let hypotheses = problem.hypotheses.iter().enumerate();
    lines.extend(hypotheses.map(|(id, it)| format!("(assert (! {} :named h{id}))", names.term(it))));
    lines.join("\n")
}
