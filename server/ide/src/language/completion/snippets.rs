//! Keywords and templates, as pairs of a label and an LSP snippet.

pub(super) type Snippets = &'static [(&'static str, &'static str)];

pub(super) const DECLARATIONS: Snippets = &[
    ("sort", "sort ${1:name}"),
    ("mutable relation", "mutable relation ${1:name}($2)"),
    ("mutable constant", "mutable constant ${1:name}: $2"),
    ("mutable function", "mutable function ${1:name}($2): $3"),
    ("immutable relation", "immutable relation ${1:name}($2)"),
    ("immutable constant", "immutable constant ${1:name}: $2"),
    ("immutable function", "immutable function ${1:name}($2): $3"),
    ("derived relation", "derived relation ${1:name}($2): $0"),
    ("axiom", "axiom $0"),
    ("init", "init $0"),
    ("transition", "transition ${1:name}($2)\n\tmodifies $3\n\t$0"),
    ("safety", "safety [${1:name}] $0"),
    ("invariant", "invariant $0"),
    ("definition", "definition ${1:name}($2) = $0"),
    ("zerostate definition", "zerostate definition ${1:name}($2) = $0"),
    ("twostate definition", "twostate definition ${1:name}($2) = $0"),
    ("theorem", "theorem [${1:name}] $0"),
    ("sat trace", "sat trace {\n\t$0\n}"),
    ("unsat trace", "unsat trace {\n\t$0\n}"),
    ("fbii", "fbii {\n\tforward {\n\t\tinvariant $0\n\t}\n}"),
];

pub(super) const EXPRESSIONS: Snippets = &[
    ("forall", "forall ${1:X}. $0"),
    ("exists", "exists ${1:X}. $0"),
    ("if", "if $1 then $2 else $0"),
    ("let", "let ${1:x} = $2 in $0"),
    ("distinct", "distinct($1, $2)"),
    ("true", "true"),
    ("false", "false"),
];

pub(super) const NEXT_STATE: Snippets = &[("new", "new($1)")];
pub(super) const CLAUSE: Snippets = &[("modifies", "modifies $0")];
pub(super) const TRACE_COMPONENTS: Snippets =
    &[("assert", "assert $0"), ("any transition", "any transition"), ("assert init", "assert init")];

pub(super) const PROOF_STEPS: Snippets = &[
    ("forward", "forward {\n\tinvariant $0\n}"),
    ("backward", "backward {\n\tinvariant $0\n}"),
    ("prophecy", "prophecy ${1:name}: $2"),
    ("by", "by {\n\t$0\n}"),
];

pub(super) const PROOF_ITEMS: Snippets =
    &[("invariant", "invariant $0"), ("proph_default", "proph_default"), ("proph_select", "proph_select $0")];

pub(super) const ANNOTATIONS: Snippets = &[
    ("@no_print", "@no_print"),
    ("@no_minimize", "@no_minimize"),
    ("@printed_by", "@printed_by(${1|ordered_by_printer,set_printer|}, ${2:relation})"),
];
