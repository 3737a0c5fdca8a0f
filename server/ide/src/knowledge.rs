//! What the solvers have found out about one model. It holds indices and no places, so it outlives edits that keep the meaning.

use std::collections::{BTreeMap, BTreeSet};

use pyv_check::{ClaimState, Finding, Report, Status, Subject};
use pyv_coverage::Reach;
use pyv_logic::Trace;
use pyv_model::Model;
use pyv_partner::{Member, OpenStep};
use serde::{Deserialize, Serialize};

use crate::{Assertion, Progress, Role, Search};

/// One piece of news from a worker.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Update {
    Findings(Vec<Finding>),
    Checked(Report),
    Search(Progress),
    Coverage(pyv_coverage::Finding),
    Violated { claim: usize, trace: Trace },
    Role { claim: usize, role: Role },
    Assertion { block: usize, component: usize, assertion: Assertion },
}

/// The three states of a claim, and the wait for one of them.
#[derive(Clone, Copy, Debug)]
pub enum Standing<'a> {
    Pending,
    Proved,
    Unproved(&'a ClaimState),
    False(&'a Trace),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Knowledge {
    /// Until `is_checked` it is partial, and says `Proved` of the claims in `undecided`.
    pub(crate) report: Report,
    undecided: BTreeSet<usize>,
    transitions: usize,
    /// For each claim, the others that the system takes for granted. Empty if there are none.
    assumptions: Vec<Vec<usize>>,
    pub is_checked: bool,
    pub search: Search,
    /// Why inference ended without an answer for some claim.
    pub gave_up: Option<String>,
    pub coverage: Vec<pyv_coverage::Finding>,
    pub violations: BTreeMap<usize, Trace>,
    pub roles: BTreeMap<usize, Role>,
    /// By trace block, then by component.
    assertions: BTreeMap<usize, BTreeMap<usize, Assertion>>,
}

impl Knowledge {
    pub fn new(model: &Model) -> Self {
        let (system, claims) = (&model.system, model.system.claims.len());
        Self {
            report: Report { claims: vec![ClaimState::Proved; claims], ..Report::default() },
            undecided: (0..claims).collect(),
            transitions: system.transitions.len(),
            assumptions: model.roles.claims.iter().map(|it| it.assumes.clone()).collect(),
            is_checked: false,
            search: Search::default(),
            gave_up: None,
            coverage: Vec::new(),
            violations: BTreeMap::new(),
            roles: BTreeMap::new(),
            assertions: BTreeMap::new(),
        }
    }

    pub fn learn(&mut self, update: Update) {
        match update {
            Update::Findings(findings) => self.add_findings(findings),
            Update::Checked(report) => {
                report.findings.iter().for_each(|finding| self.note_initial_violation(finding));
                (self.report, self.is_checked) = (report, true);
                self.undecided.clear();
                // Lemmas from before the edit that finished the proof are of no more use.
                if !self.has_goals() {
                    self.search = Search::default();
                }
            }
            Update::Search(progress) => self.search.learn(progress),
            Update::Coverage(finding) => self.add_coverage(finding),
            Update::Violated { claim, trace } => self.add_violation(claim, trace),
            Update::Role { claim, role } => drop(self.roles.insert(claim, role)),
            Update::Assertion { block, component, assertion } => {
                self.assertions.entry(block).or_default().insert(component, assertion);
            }
        }
    }

    /// Marks the claims that the check did not get to as unknown.
    pub fn give_up(&mut self, reason: &str) {
        for claim in std::mem::take(&mut self.undecided) {
            self.report.claims[claim] = ClaimState::Unknown(reason.to_owned());
        }
        self.search.block.take_if(|it| it.result.is_none());
    }

    /// Has the check done again if it left something undecided, and tells whether it did.
    pub fn reopen(&mut self) -> bool {
        let has_unknown = self.report.claims.iter().any(|it| matches!(it, ClaimState::Unknown(_)))
            || self.report.decisive_findings().any(|it| matches!(it.status, Status::Unknown(_)));
        if has_unknown {
            self.is_checked = false;
            self.roles.clear();
        }
        has_unknown
    }

    pub fn standing(&self, claim: usize) -> Standing<'_> {
        match (self.violations.get(&claim), &self.report.claims[claim]) {
            (Some(trace), _) => Standing::False(trace),
            _ if self.undecided.contains(&claim) => Standing::Pending,
            (None, ClaimState::Proved) => Standing::Proved,
            (None, state) => Standing::Unproved(state),
        }
    }

    pub fn findings(&self) -> &[Finding] {
        &self.report.findings
    }

    pub fn assertion(&self, block: usize, component: usize) -> Option<&Assertion> {
        self.assertions.get(&block)?.get(&component)
    }

    /// The claims that the file itself proves.
    pub fn proved(&self) -> impl Iterator<Item = usize> {
        (0..self.report.claims.len()).filter(|&claim| matches!(self.standing(claim), Standing::Proved))
    }

    /// The claims that are not proved yet, and not known to be false.
    pub fn unproved(&self) -> impl Iterator<Item = usize> {
        (0..self.report.claims.len()).filter(|&claim| matches!(self.standing(claim), Standing::Unproved(_)))
    }

    /// Why inference has left this claim open, if it has.
    pub(crate) fn why_open(&self, claim: usize) -> Option<&str> {
        let is_open = matches!(self.standing(claim), Standing::Unproved(_)) && !self.search.proof.proves(claim);
        self.gave_up.as_deref().filter(|_| is_open)
    }

    /// Whether inference has something to find: a proof, a trace, or a shorter trace.
    pub fn has_goals(&self) -> bool {
        let is_false_initially = |claim: usize| self.violations.get(&claim).is_some_and(|it| it.steps.is_empty());
        self.report.claims.iter().enumerate().any(|(claim, it)| *it != ClaimState::Proved && !is_false_initially(claim))
    }

    /// Whether inserting the lemmas would prove every claim that is not false.
    pub fn has_proof(&self) -> bool {
        let Search { is_closed, lemmas, proof, .. } = &self.search;
        *is_closed && !lemmas.is_empty() && self.unproved().any(|claim| proof.proves(claim))
    }

    /// The claims that some step breaks, and that the lemmas do not prove.
    pub fn open_claims(&self) -> impl Iterator<Item = usize> {
        let is_broken = |claim: usize| matches!(self.standing(claim), Standing::Unproved(ClaimState::NotInductive(_)));
        (0..self.report.claims.len()).filter(move |&claim| is_broken(claim) && !self.search.proof.proves(claim))
    }

    /// A smallest step that breaks the claim although all proved lemmas hold.
    pub(crate) fn open_step(&self, claim: usize) -> Option<&OpenStep> {
        let is_open = matches!(self.standing(claim), Standing::Unproved(_));
        self.search.gap(&Member::Claim(claim)).filter(|_| is_open)?.open.as_ref()
    }

    /// Whether the check has yet to say anything of some claim.
    pub fn has_pending(&self) -> bool {
        !self.undecided.is_empty()
    }

    /// Each step that breaks the claim from a state where all claims hold, the smallest first.
    pub(crate) fn failing_steps(&self, claim: usize) -> Vec<(usize, &Trace)> {
        let mut steps: Vec<(usize, &Trace)> = (self.report.decisive_findings())
            .filter_map(|finding| match &finding.status {
                Status::Fails(Some(trace)) if finding.subject.claim() == Some(claim) => {
                    Some((finding.subject.transition()?, trace))
                }
                _ => None,
            })
            .collect();
        steps.sort_by_key(|(transition, trace)| (trace.states[0].size(), *transition));
        steps
    }

    fn add_violation(&mut self, claim: usize, trace: Trace) {
        if self.violations.get(&claim).is_none_or(|known| trace.steps.len() < known.steps.len()) {
            self.violations.insert(claim, trace);
        }
    }

    /// A claim that fails initiation is false after no steps.
    fn note_initial_violation(&mut self, finding: &Finding) {
        if let (Subject::Init { claim }, Status::Fails(Some(trace))) = (finding.subject, &finding.status) {
            self.add_violation(claim, trace.clone());
        }
    }

    /// A run that is known stays, unless the new one is shorter.
    fn add_coverage(&mut self, finding: pyv_coverage::Finding) {
        let Some(known) = self.coverage.iter_mut().find(|it| it.target == finding.target) else {
            return self.coverage.push(finding);
        };
        match (&known.reach, &finding.reach) {
            (Reach::Reached(old), Reach::Reached(new)) if old.steps.len() <= new.steps.len() => {}
            (_, Reach::Undecided) => {}
            _ => *known = finding,
        }
    }

    fn add_findings(&mut self, findings: Vec<Finding>) {
        findings.into_iter().for_each(|finding| self.add_finding(finding));
        for claim in self.inductive_so_far() {
            self.report.claims[claim] = ClaimState::Proved;
            self.undecided.remove(&claim);
        }
    }

    fn add_finding(&mut self, finding: Finding) {
        self.note_initial_violation(&finding);
        if let (Subject::Step { claim, transition }, Status::Fails(_)) = (finding.subject, &finding.status)
            && self.report.is_decisive(&finding)
        {
            let mut failing: BTreeSet<Option<usize>> = [Some(transition)].into();
            if let ClaimState::NotInductive(earlier) = &self.report.claims[claim] {
                failing.extend(earlier);
            }
            self.report.claims[claim] = ClaimState::NotInductive(failing.into_iter().collect());
            self.undecided.remove(&claim);
        }
        match self.report.findings.binary_search_by_key(&finding.subject, |it| it.subject) {
            Ok(index) => self.report.findings[index] = finding,
            Err(index) => self.report.findings.insert(index, finding),
        }
    }

    /// The largest set of claims whose obligations all hold, and use no claim outside it.
    fn inductive_so_far(&self) -> Vec<usize> {
        let mut uses: Vec<Vec<&[usize]>> = vec![Vec::new(); self.report.claims.len()];
        for finding in self.findings() {
            match (finding.subject, &finding.status) {
                (Subject::Init { claim }, Status::Holds { .. }) => uses[claim].push(&[]),
                (Subject::Step { claim, .. }, Status::Holds { used }) => uses[claim].push(used),
                _ => {}
            }
        }
        let mut inside: Vec<bool> = uses.iter().map(|it| it.len() == self.transitions + 1).collect();
        uses.iter_mut().zip(&self.assumptions).for_each(|(uses, assumed)| uses.push(assumed));
        while let Some(claim) =
            (0..uses.len()).find(|&claim| inside[claim] && uses[claim].iter().copied().flatten().any(|&it| !inside[it]))
        {
            inside[claim] = false;
        }
        (0..inside.len()).filter(|&claim| inside[claim]).collect()
    }
}
