/**
 * @file The language of protocol models in Ivy 1.7 and 1.8.
 * @license MIT OR Apache-2.0
 */

// As in Ivy: `->` groups to the left, `~a = b` negates the equation, and `a if c else b` is an operand of `=`.
const PREC = {
  binder: 1, temporal: 2, implies: 3, or: 4, and: 5, not: 6, compare: 7, differ: 8, conditional: 9, sum: 10,
  product: 11, ascription: 12, member: 13,
};

// Ivy reserves more, for constructs that this grammar leaves out. `global` is a name in Ivy 1.7.
const RESERVED = [
  'action', 'after', 'alias', 'around', 'assert', 'assume', 'attribute', 'axiom', 'before', 'call', 'conjecture',
  'definition', 'derived', 'else', 'ensure', 'eventually', 'exists', 'export', 'extract', 'false', 'forall', 'function',
  'ghost', 'globally', 'if', 'implement', 'implementation', 'import', 'include', 'individual', 'init', 'instance',
  'instantiate', 'interpret', 'invariant', 'isolate', 'local', 'maximizing', 'minimizing', 'module', 'object', 'old',
  'parameter', 'private', 'proof', 'property', 'relation', 'require', 'returns', 'some', 'specification', 'tactic',
  'temporal', 'this', 'true', 'trusted', 'type', 'var', 'with',
];

const list = rule => seq(rule, repeat(seq(',', rule)));
const parenthesized = rule => seq('(', optional(list(rule)), ')');
const oneOf = rules => (rules.length > 1 ? choice(...rules) : rules[0]);
const labelled = $ => optional(field('label', $.label));
const sorted = $ => optional(seq(':', field('sort', $.path)));
const parameters = $ => optional(parenthesized(field('parameter', $.binder)));
const formals = $ => seq(parameters($), optional(seq('returns', parenthesized(field('result', $.binder)))));

export default grammar({
  name: 'ivy',
  extras: $ => [/[ \t\r\n]/, $.comment],
  word: $ => $.identifier,
  reserved: { global: () => RESERVED },
  supertypes: $ => [$._declaration, $._expression],

  rules: {
    source_file: $ => repeat($._declaration),

    _declaration: $ => choice(
      $.include_declaration,
      $.type_declaration,
      $.symbol_declaration,
      $.definition_declaration,
      $.formula_declaration,
      $.temporal_declaration,
      $.interpret_declaration,
      $.alias_declaration,
      $.module_declaration,
      $.instance_declaration,
      $.object_declaration,
      $.isolate_declaration,
      $.section_declaration,
      $.action_declaration,
      $.monitor_declaration,
      $.around_declaration,
      $.interface_declaration,
      $.extract_declaration,
      $.attribute_declaration,
      $.native_code,
    ),

    include_declaration: $ => seq('include', field('name', $.identifier)),

    type_declaration: $ => seq(
      optional('ghost'), 'type', field('name', choice($.identifier, $.this)),
      optional(seq('=', '{', list(field('value', $.identifier)), '}')),
    ),

    symbol_declaration: $ => seq(
      field('keyword', choice('relation', 'function', 'individual', 'var', 'parameter', 'derived')),
      list(field('symbol', $.symbol)),
    ),

    definition_declaration: $ => seq('definition', labelled($), field('symbol', $.symbol)),

    symbol: $ => seq(
      choice(
        seq(field('name', $.path), parameters($)),
        seq('(', field('parameter', $.binder), field('operator', $.operator), field('parameter', $.binder), ')'),
      ),
      sorted($),
      optional(seq('=', field('body', choice($._expression, $.native_code)))),
    ),

    formula_declaration: $ => seq(
      field('keyword', choice('axiom', 'property', 'invariant', 'conjecture')), labelled($), field('body', $._expression),
    ),

    temporal_declaration: $ => seq(
      'temporal', choice('property', 'axiom'), labelled($), field('body', $._expression), optional($.proof),
    ),

    proof: $ => prec.right(seq('proof', labelled($), choice(
      $.proof_block,
      seq('tactic', $.identifier, optional(seq('with', choice($.proof_block, $._tactic_arguments)))),
    ))),

    _tactic_arguments: $ => prec.right(seq(
      choice(seq('invariant', labelled($), $._expression), seq('definition', $.symbol)),
      optional($._tactic_arguments),
    )),

    proof_block: $ => seq('{', repeat(choice($.proof_block, /[^{}#\s]+/)), '}'),

    interpret_declaration: $ => seq(
      'interpret', field('name', $.path), '->',
      choice(seq(field('theory', $.identifier), repeat(field('size', $.label))), field('theory', $.native_code)),
    ),

    alias_declaration: $ => seq('alias', field('name', $.identifier), '=', field('target', $.path)),

    module_declaration: $ => seq(
      'module', field('name', $.identifier), parameters($),
      '=', field('body', $.body),
    ),

    instance_declaration: $ => seq(choice('instance', 'instantiate'), list(field('instance', $.instance))),

    instance: $ => seq(optional(seq(field('name', $.instance_part), ':')), field('module', $.instance_part)),

    instance_part: $ => seq(
      field('name', $.path),
      optional(parenthesized(field('argument', choice($.path, $.variable_binder, $.operator, $.boolean)))),
    ),

    object_declaration: $ => seq(
      'object', field('name', $.identifier), parameters($),
      '=', field('body', $.body),
    ),

    isolate_declaration: $ => seq(
      optional(field('trusted', 'trusted')), 'isolate', field('name', choice($.identifier, $.this)),
      parameters($),
      '=', choice(field('body', $.body), list(field('verified', $.path))), optional(seq('with', list(field('with', $.path)))),
    ),

    section_declaration: $ => seq(
      field('keyword', choice('specification', 'implementation', 'private', 'global')), field('body', $.body),
    ),

    body: $ => seq('{', optional(field('continued', '...')), repeat(field('declaration', $._declaration)), '}'),

    action_declaration: $ => seq(
      optional(field('keyword', choice('export', 'import'))), 'action', field('name', $.identifier), formals($),
      optional(seq('=', field('body', $.block))),
    ),

    monitor_declaration: $ => seq(
      choice(
        seq(field('keyword', choice('before', 'after', 'implement')), field('name', $.path)),
        seq(field('keyword', 'after'), 'init'),
      ),
      formals($), field('body', $.block),
    ),

    around_declaration: $ => seq(
      'around', field('name', $.path), formals($),
      '{', optional(field('before', $.statements)), '...', optional(field('after', $.statements)), '}',
    ),

    interface_declaration: $ => seq(field('keyword', choice('export', 'import')), field('name', $.path)),

    extract_declaration: $ => seq(
      'extract', field('name', $.identifier), optional(parenthesized($.binder)), '=',
      list(choice($._expression, $.this)),
    ),

    attribute_declaration: $ => seq(
      'attribute', field('name', $.path), '=', choice($.path, $.boolean, $.string), repeat($.label),
    ),

    block: $ => seq('{', optional(choice(field('statements', $.statements), $.native_code)), '}'),

    statements: $ => choice(
      repeat1($._terminated_statement),
      seq(repeat($._terminated_statement), $._simple_statement),
    ),

    _terminated_statement: $ => choice(
      seq($._simple_statement, ';'),
      seq($._compound_statement, optional(';')),
    ),

    _simple_statement: $ => choice($.check_statement, $.assignment, $.call_statement, $.var_statement),

    _compound_statement: $ => choice($.block, $.if_statement, $.local_statement),

    check_statement: $ => seq(
      field('keyword', choice('assume', 'assert', 'require', 'ensure')), labelled($), field('body', $._expression),
    ),

    assignment: $ => seq(
      choice(field('target', $._expression), seq('(', field('target', $._expression), ',', list(field('target', $._expression)), ')')),
      ':=', choice(field('value', $._expression), '*'),
    ),

    call_statement: $ => choice(
      field('call', $._expression),
      seq('call', optional(seq(list(field('target', $._expression)), ':=')), field('call', $._expression)),
    ),

    var_statement: $ => prec.right(seq(
      'var', field('name', $.identifier), parameters($), sorted($),
      optional(seq(':=', field('value', $._expression))),
    )),

    local_statement: $ => seq('local', list(field('binder', $.binder)), field('body', $.block)),

    if_statement: $ => prec.right(seq(
      'if', choice(field('condition', choice($._expression, $.some)), '*'), field('then', $.block),
      optional(seq('else', field('else', choice($._compound_statement, $._simple_statement)))),
    )),

    some: $ => seq(
      'some', $._binders, field('body', $._expression),
      optional(seq(field('extreme', choice('minimizing', 'maximizing')), field('index', $._expression))),
    ),

    _expression: $ => choice(
      $.application,
      $.member,
      $.old,
      $.variable,
      $.boolean,
      $.ascription,
      $.parenthesized,
      $.negation,
      $.binary,
      $.conditional,
      $.quantifier,
      $.temporal_operator,
    ),

    application: $ => prec.right(seq(
      field('name', $.identifier), optional(parenthesized(field('argument', $._expression))),
    )),

    member: $ => prec.left(PREC.member, seq(field('base', $._expression), '.', field('member', $.application))),

    old: $ => seq('old', field('body', $.application)),

    ascription: $ => prec.left(PREC.ascription, seq(field('body', $._expression), ':', field('sort', $.path))),

    parenthesized: $ => seq('(', field('body', $._expression), ')'),

    negation: $ => prec(PREC.not, seq('~', field('body', $._expression))),

    binary: $ => choice(...[
      [PREC.implies, ['->', '<->']],
      [PREC.or, ['|']],
      [PREC.and, ['&']],
      [PREC.compare, ['=', '<', '<=', '>', '>=']],
      [PREC.differ, ['~=']],
      [PREC.sum, ['+', '-']],
      [PREC.product, ['*', '/']],
    ].map(([level, operators]) => prec.left(level, seq(
      field('left', $._expression), field('operator', oneOf(operators)), field('right', $._expression),
    )))),

    conditional: $ => prec.left(PREC.conditional, seq(
      field('then', $._expression), 'if', field('condition', $._expression), 'else', field('else', $._expression),
    )),

    quantifier: $ => prec.right(PREC.binder, seq(
      field('keyword', choice('forall', 'exists')), $._binders, field('body', $._expression),
    )),

    temporal_operator: $ => choice(
      prec.right(PREC.temporal, seq(choice('globally', 'eventually', '□', '◇'), $._expression)),
      prec.right(PREC.binder, seq(
        '$', $.identifier, optional(list(alias($._short_binder, $.binder))), choice('.', '$'), $._expression,
      )),
      prec.right(PREC.member, seq($.parenthesized, '(', list($._expression), ')')),
    ),

    // Before a dot, a sort's name cannot have one.
    _binders: $ => choice(
      seq(list(field('binder', alias($._short_binder, $.binder))), '.'),
      seq('(', list(field('binder', $.binder)), ')'),
    ),

    _short_binder: $ => seq(
      field('name', choice($.identifier, $.variable)),
      optional(seq(':', field('sort', alias($._short_path, $.path)))),
    ),

    _short_path: $ => $.identifier,

    binder: $ => seq(field('name', choice($.identifier, $.variable)), sorted($)),

    variable_binder: $ => seq(field('name', $.variable), sorted($)),

    label: $ => seq('[', field('name', $.identifier), ']'),

    path: $ => prec.right(seq(choice($.identifier, $.this), repeat(seq('.', $.identifier)))),

    operator: () => choice('=', '<', '<=', '>', '>=', '+', '-', '*', '/'),

    boolean: () => choice('true', 'false'),

    this: () => 'this',

    // Numerals are names too.
    identifier: () => /[_a-z0-9][_a-zA-Z0-9]*/,

    variable: () => /[A-Z][_a-zA-Z0-9]*/,

    string: () => /"[^"\r\n]*"/,

    native_code: () => /<<<([^>]|>[^>]|>>[^>])*>>>/,

    comment: () => /#[^\r\n]*/,
  },
});
