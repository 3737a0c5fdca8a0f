; Neovim and Helix both fall back from a dotted capture to its prefix, so one file serves both.
; Where patterns overlap, the later one wins.

(identifier) @variable

((reference name: (identifier) @constant)
  (#match? @constant "^[A-Z0-9_]*[A-Z][A-Z0-9_]*$"))

(parameters (variable name: (identifier) @variable.parameter))
(prophecy (variable name: (identifier) @variable.parameter))

(sort_name) @type
(sort_declaration name: (identifier) @type)
(builtin_sort) @type.builtin

(relation_declaration name: (identifier) @function)
(derived_declaration name: (identifier) @function)
(function_declaration name: (identifier) @function)
(definition_declaration name: (identifier) @function)
(transition_declaration name: (identifier) @function)
(constant_declaration name: (identifier) @constant)
(application name: (identifier) @function.call)
(trace_call name: (identifier) @function.call)

((application name: (identifier) @function.builtin)
  (#eq? @function.builtin "old"))
["new" "distinct"] @function.builtin

(axiom_declaration name: (identifier) @label)
(init_declaration name: (identifier) @label)
(claim_declaration name: (identifier) @label)
(theorem_declaration name: (identifier) @label)
(fbii_step name: (identifier) @label)

[
  "sort" "relation" "constant" "function" "definition" "transition" "modifies"
  "axiom" "init" "safety" "invariant" "theorem" "sketch" "automaton"
  "sat" "unsat" "trace" "assert" "any"
  "fbii" "forward" "backward" "prophecy" "by" "proph_select" (proph_default)
  "let" "in"
] @keyword
["mutable" "immutable" "derived" "zerostate" "onestate" "twostate"] @keyword.modifier
["if" "then" "else"] @keyword.conditional
["forall" "exists"] @keyword.operator

["<->" "->" "|" "&" "=" "!=" "~=" "<" "<=" ">" ">=" "+" "-" "*" "!" "~" (prime) (wildcard)] @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," "." ":"] @punctuation.delimiter

(annotation_name) @attribute
(boolean) @constant.builtin.boolean
(integer) @constant.numeric
(comment) @comment
