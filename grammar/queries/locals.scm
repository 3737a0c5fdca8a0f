[
  (transition_declaration)
  (definition_declaration)
  (fbii_declaration)
  (quantifier)
  (let_expression)
] @local.scope

(variable name: (identifier) @local.definition)

(reference name: (identifier) @local.reference)
