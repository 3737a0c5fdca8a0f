[
  (derived_declaration)
  (axiom_declaration)
  (init_declaration)
  (claim_declaration)
  (transition_declaration)
  (definition_declaration)
  (theorem_declaration)
  (trace_declaration)
  (fbii_declaration)
  (fbii_step)
  (automaton_declaration)
] @fold
