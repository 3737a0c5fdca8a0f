//! Certificates: each obligation as an SMT-LIB script, for a solver that is none of ours.

use std::time::Duration;

use itertools::Itertools;
use pyv_logic::{Cancel, System, Term};
use pyv_model::Model;
use pyv_solve::{Script, Section};

use crate::ask::{Asker, Implication, background};
use crate::block::Block;
use crate::fbii::Conditions;
use crate::run::with_theorem;
use crate::{Certified, FrontEnd, Obligation, Report, Settings, Subject, obligations};

/// A trace block may take this long to state after the time limit. Nearly all take far less.
const LATE_UNROLLING: Duration = Duration::from_millis(200);

pub struct Certificate {
    /// Says which obligation it is, in the model's own words. Two may have the same.
    pub title: String,
    /// Begins with comments that say what each answer means.
    pub script: Script,
}

/// There was no time even to state the obligation.
pub struct OutOfTime;

/// A claim or a lemma.
struct Goal {
    name: String,
    formula: Term,
}

/// One certificate for each thing that `report` has a finding on, and for each condition of an `fbii` step.
///
/// Each is made when it is asked for. Once `cancel` says stop, they come without instances.
pub fn certificates<'a>(
    model: &'a Model,
    report: &'a Report,
    cancel: &'a Cancel,
) -> impl Iterator<Item = Result<Certificate, OutOfTime>> + 'a {
    let system = &model.system;
    let finding = move |subject| {
        report.findings.binary_search_by_key(&subject, |it| it.subject).ok().map(|it| &report.findings[it])
    };
    let holds = move |subject| finding(subject).is_some_and(|it| it.status.holds());
    let goals = (0..system.claims.len()).map(|index| claim(system, index)).collect_vec();
    let of_claims = obligations(system, goals.len()).into_iter().map(move |obligation| {
        let Obligation { goal: claim, transition } = obligation;
        let subject = transition.map_or(Subject::Init { claim }, |transition| Subject::Step { claim, transition });
        of_obligation(system, &goals, obligation, holds(subject), cancel)
    });
    let of_theorems = model.theorems.iter().enumerate().map(move |(index, theorem)| {
        let title = format!("theorem {}", theorem.name.clone().unwrap_or_else(|| (index + 1).to_string()));
        let holds = holds(Subject::Theorem(index));
        with_theorem(model, index, |it| of_implication(title, it, &[], &theorem.formula, holds, cancel))
    });
    let of_traces = model.traces.iter().enumerate().map(move |(index, query)| {
        let status = finding(Subject::Trace(index)).map(|it| &it.status);
        let is_refutable = status.is_some_and(|it| if query.expects_sat { it.fails() } else { it.holds() });
        let block = Block::new(system, query);
        let stop = if cancel.is_stopped() { Cancel::default().child(Some(LATE_UNROLLING)) } else { cancel.clone() };
        let unrolling = block.unroll(&stop);
        if stop.is_stopped() {
            return Err(OutOfTime);
        }
        let (title, query) =
            (format!("{} trace {}", if query.expects_sat { "sat" } else { "unsat" }, index + 1), unrolling.query());
        let sections = [section("The states and steps of the block", query.formulas.to_vec())];
        let script = pyv_solve::script(query.signature, query.states, query.free, &sections, is_refutable, cancel);
        Ok(certificate(title, "sat: some execution matches the block. unsat: none does.", script))
    });
    let of_proofs = model.proofs.iter().enumerate().flat_map(move |(proof, declared)| {
        let conditions = Conditions::new(system, declared);
        (0..conditions.all.len()).map(move |index| {
            let step = conditions.all[index].step;
            of_condition(&conditions, proof, index, holds(Subject::Fbii { proof, step }), cancel)
        })
    });
    of_claims.chain(of_theorems).map(Ok).chain(of_traces).chain(of_proofs.map(Ok))
}

/// The obligations of an inferred proof, whose lemmas are read from their text once more.
pub fn certificates_of_proof<'a>(
    system: &'a System,
    front_end: &dyn FrontEnd,
    proof: &Certified,
    cancel: &'a Cancel,
) -> Result<impl Iterator<Item = Certificate> + use<'a>, String> {
    let lemmas = (1..).zip(front_end.read_back(proof.lemmas())?);
    let lemmas = lemmas.map(|(number, formula)| Goal { name: format!("lemma {number}"), formula });
    let goals = proof.claims().iter().map(|&index| claim(system, index)).chain(lemmas).collect_vec();
    Ok(obligations(system, goals.len()).into_iter().map(move |it| of_obligation(system, &goals, it, true, cancel)))
}

fn claim(system: &System, index: usize) -> Goal {
    let claim = &system.claims[index];
    Goal { name: claim.name.clone().unwrap_or_else(|| format!("claim {}", index + 1)), formula: claim.formula.clone() }
}

fn of_obligation(system: &System, goals: &[Goal], obligation: Obligation, holds: bool, cancel: &Cancel) -> Certificate {
    let (Goal { name, formula }, transition) = (&goals[obligation.goal], obligation.transition);
    let Some(index) = transition else {
        let initiation = Implication { system, states: 1, transition, given: &system.inits, hypotheses: &[] };
        return of_implication(format!("init {name}"), &initiation, &[], formula, holds, cancel);
    };
    let title = format!("step {name} by {}", system.transitions[index].name);
    let consecution = Implication { system, states: 2, transition, given: &[], hypotheses: &[] };
    of_implication(title, &consecution, goals, &formula.shift(&system.signature, 1), holds, cancel)
}

fn of_condition(conditions: &Conditions, proof: usize, index: usize, holds: bool, cancel: &Cancel) -> Certificate {
    let (condition, implication) = (&conditions.all[index], conditions.implication(index));
    let part = condition.step.map_or("conclusion".into(), |step| format!("step {} condition {}", step + 1, index + 1));
    // Where any one of several goals will do, the certificate is of one that holds.
    let asker = Asker::new(Settings::default(), cancel);
    let (last, others) = condition.goals.split_last().expect("a condition has a goal");
    let goal =
        others.iter().find(|goal| !holds || asker.prove(&implication, &goal.conjuncts()).holds()).unwrap_or(last);
    of_implication(format!("fbii {} {part}", proof + 1), &implication, &[], goal, holds, cancel)
}

/// `assumed` are more hypotheses, that have names.
fn of_implication(
    title: String,
    implication: &Implication,
    assumed: &[Goal],
    goal: &Term,
    holds: bool,
    cancel: &Cancel,
) -> Certificate {
    let &Implication { system, states, transition, given, hypotheses } = implication;
    let (signature, step) = (&system.signature, transition.map(|index| &system.transitions[index]));
    let mut sections = vec![
        section("The axioms, and the derived relations in each state", background(system, states)),
        section("The initial conditions", given.to_vec()),
        section("Assumed", hypotheses.to_vec()),
    ];
    sections.extend(assumed.iter().map(|it| section(&format!("Assumed: {}", it.name), vec![it.formula.clone()])));
    sections.extend(
        step.map(|it| section(&format!("The transition {}, and its frame", it.name), vec![it.framed_body(signature)])),
    );
    sections.push(section("The goal, negated", vec![Term::Not(goal.clone().into())]));
    let script = pyv_solve::script(signature, states, step.map_or(&[], |it| &it.parameters), &sections, holds, cancel);
    certificate(title, "unsat: the obligation holds. sat: it fails.", script)
}

fn section(heading: &str, formulas: Vec<Term>) -> Section {
    Section { heading: heading.into(), formulas }
}

fn certificate(title: String, meaning: &str, script: Script) -> Certificate {
    Certificate { script: Script { text: format!("; {title}\n; {meaning}\n{}", script.text), ..script }, title }
}
