; `around` and `inside` are Helix's names, and `outer` and `inner` are Neovim's.

[
  (transition_declaration body: (_) @function.inside @function.inner)
  (definition_declaration body: (_) @function.inside @function.inner)
  (claim_declaration body: (_) @function.inside @function.inner)
] @function.around @function.outer

(parameters (variable) @parameter.inside @parameter.inner)
(arguments argument: (_) @parameter.inside @parameter.inner)

(comment) @comment.inside @comment.inner
(comment)+ @comment.around @comment.outer
