//! The engine through its public interface.

mod brute_force;
mod callers;
mod limits;
mod numbers;
mod proofs;
mod repeatable;
mod styles;
mod traces;

use std::sync::Mutex;

use pyv_check::Mypyvy;
use pyv_infer::{Event, Options, Outcome};
use pyv_logic::{Cancel, Ticks};

/// A parcel is in one place at a time. The proof is universal.
const COURIER: &str = "
sort depot
mutable relation stored(depot)
mutable relation shipped(depot)
mutable relation signed(depot)
immutable constant home: depot
init (stored(D) <-> D = home) & !shipped(D) & !signed(D)
transition ship(from: depot, to: depot) modifies stored, shipped
  stored(from) & (new(stored(D)) <-> stored(D) & D != from) & (new(shipped(D)) <-> shipped(D) | D = to)
transition sign(d: depot) modifies shipped, signed
  shipped(d) & (new(shipped(D)) <-> shipped(D) & D != d) & (new(signed(D)) <-> signed(D) | D = d)
transition shelve(d: depot) modifies signed, stored
  signed(d) & (new(signed(D)) <-> signed(D) & D != d) & (new(stored(D)) <-> stored(D) | D = d)
safety [one_place] stored(D1) & stored(D2) -> D1 = D2
";

/// Every paid invoice has an order. The proof needs an alternation.
const BILLING: &str = "
sort invoice
sort order
mutable relation placed(order)
mutable relation covers(invoice, order)
mutable relation sent(invoice)
mutable relation paid(invoice)
init !placed(O) & !covers(I, O) & !sent(I) & !paid(I)
transition place(o: order) modifies placed
  new(placed(O)) <-> placed(O) | O = o
transition bill(i: invoice, o: order) modifies covers, sent
  placed(o) & (new(covers(I, O)) <-> covers(I, O) | I = i & O = o) & (new(sent(I)) <-> sent(I) | I = i)
transition pay(i: invoice) modifies paid
  sent(i) & (new(paid(I)) <-> paid(I) | I = i)
safety paid(I) -> exists O. covers(I, O)
";

fn run_with(source: &str, options: Options) -> (Outcome, Vec<Event>) {
    // Only there so that a search that has gone wrong fails the test instead of hanging it.
    run_within(source, options, &Cancel::default().within(Ticks::millions(100_000)))
}

fn run_within(source: &str, options: Options, cancel: &Cancel) -> (Outcome, Vec<Event>) {
    let analysis = pyv_model::analyze(source);
    let model = analysis.model.unwrap_or_else(|| panic!("{:?}\n{source}", analysis.diagnostics));
    let events = Mutex::new(Vec::new());
    let front_end = Mypyvy { source, model: &model };
    let outcome =
        pyv_infer::infer(&model.system, &front_end, &options, cancel, &|event| events.lock().unwrap().push(event));
    (outcome, events.into_inner().unwrap())
}

fn run(source: &str) -> Outcome {
    run_with(source, Options { threads: 2, ..Options::default() }).0
}
