; A later pattern wins over an earlier one.

(identifier) @variable
(variable) @constant
((identifier) @constant.numeric (#match? @constant.numeric "^[0-9]"))
(boolean) @constant.builtin
(this) @variable.builtin
(comment) @comment
[(string) (native_code)] @string

(application name: (identifier) @function.call "(")
(symbol name: (path (identifier) @function))
(action_declaration name: (identifier) @function)
(binder name: (identifier) @variable.parameter)
(type_declaration name: (identifier) @type)
(_ sort: (path (identifier) @type))
(label name: (identifier) @label)

[
  "action" "after" "alias" "around" "assert" "assume" "attribute" "axiom" "before" "call" "conjecture" "definition"
  "derived" "else" "ensure" "eventually" "exists" "export" "extract" "forall" "function" "ghost" "global" "globally" "if"
  "implement" "implementation" "import" "include" "individual" "init" "instance" "instantiate" "interpret" "invariant"
  "isolate" "local" "maximizing" "minimizing" "module" "object" "old" "parameter" "private" "proof" "property"
  "relation" "require" "returns" "some" "specification" "tactic" "temporal" "trusted" "type" "var" "with"
] @keyword

["~" "&" "|" "->" "<->" "=" "~=" "<" "<=" ">" ">=" "+" "-" "*" "/" ":="] @operator
["(" ")" "{" "}" "[" "]"] @punctuation.bracket
["," ";" ":" "."] @punctuation.delimiter
