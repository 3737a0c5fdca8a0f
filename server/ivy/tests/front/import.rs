//! An imported model reads as if a person had written it.

use crate::{LEASE, analyze, model};

#[test]
fn names_and_comments_are_kept_and_updates_are_plain() {
    let imported = analyze(LEASE).import().unwrap();
    let (header, rest) = imported.split_once("\nsort node\n").unwrap();
    assert!(header.starts_with("# A lease that moves") && header.ends_with("on this file.\n"), "{header}");
    assert_eq!(
        rest,
        "
immutable constant first: node

mutable relation holds(node)
mutable relation sent(node)  # A message with the lease is on its way to N.
init holds(N) <-> N = first
init !sent(N)

transition send(src: node, dst: node)
  modifies holds, sent
  & holds(src)
  & (forall N:node. holds'(N) <-> holds(N) & N != src)
  & (forall N:node. sent'(N) <-> sent(N) | N = dst)

transition receive(dst: node)
  modifies sent, holds
  & sent(dst)
  & (forall N:node. sent'(N) <-> sent(N) & N != dst)
  & (forall N:node. holds'(N) <-> holds(N) | N = dst)

safety [one_holder] holds(N1) & holds(N2) -> N1 = N2
"
    );
}

#[test]
fn names_that_mypyvy_would_not_take_are_changed() {
    let analysis = model(
        "type sort type u object new = { relation sat(X:sort) } relation new_sat(X:u) var trace : u
         export action trace_(new_sat:u) = { new.sat(X) := *; trace := new_sat } after init { new_sat(0) := true }
         invariant [1] new.sat(X) invariant new_sat(X) | trace < 0",
    );
    let imported = analysis.import().unwrap();
    assert_eq!(pyv_model::analyze(&imported).diagnostics, [], "{imported}");
    for part in ["sort sort_", "new_sat(sort_)", "new_sat_2(u)", "[invariant_1]", "u_lt(trace_, u_0)"] {
        assert!(imported.contains(part), "no {part} in\n{imported}");
    }
}

#[test]
fn a_witness_depends_on_a_variable_only_if_it_must() {
    let imported = |guard: &str| {
        let text = format!("type t relation p(X:t) relation s(X:t, Y:t) export action a = {{ require {guard} }}");
        model(&text).import().unwrap()
    };
    for (guard, expected) in [
        ("exists Y. p(Y) & s(X, X)", "(exists Y:t. p(Y)) & (forall X:t. s(X, X))"),
        ("exists Y. p(Y) & s(X, Y)", "(forall X:t. exists Y:t. p(Y) & s(X, Y))"),
    ] {
        assert!(imported(guard).replace("\n  ", " ").contains(expected), "{}", imported(guard));
    }
}

#[test]
fn an_action_that_changes_nothing_has_a_modifies_as_the_reference_tool_needs() {
    let imported = model("relation p export action set = { p := true } export action look = { require p }");
    let imported = imported.import().unwrap();
    assert!(imported.ends_with("transition look()\n  modifies p\n  & p\n  & (p' <-> p)\n"), "{imported}");
}

#[test]
fn a_defined_relation_keeps_its_name_where_its_body_is_found() {
    let analysis = model(
        "type t relation p(X:t) relation s(X:t, Y:t)
         derived both(X) = p(X) & s(X, X)
         derived all(X) = forall Y. s(X, Y) -> both(Y)
         export action set(x:t) = { require all(x); p(x) := true }
         invariant s(X, Y) & both(X) -> all(Y)
         invariant p(X) & s(X, Y) | (forall Z. s(Z, Z) -> both(Z))",
    );
    let imported = analysis.import().unwrap();
    for part in [
        "definition both(x: t) = p(x) & s(x, x)",
        "definition all(x: t) = (forall Y:t. s(x, Y) -> both(Y))",
        "  & all(x)\n",
        "safety s(X, Y) & both(X) -> all(Y)",
        "safety (p(X) & s(X, Y)) | (forall Z:t. s(Z, Z) -> both(Z))",
    ] {
        assert!(imported.contains(part), "no {part} in\n{imported}");
    }
    assert_eq!(pyv_model::analyze(&imported).diagnostics, [], "{imported}");
}
