/**
 * @file The mypyvy modelling language, with its legacy forms.
 * @license MIT OR Apache-2.0
 */

const PREC = { binder: 1, iff: 2, implies: 3, or: 4, and: 5, compare: 6, sum: 7, product: 8, not: 9 };

// `forward`, `backward`, `proph_default`, `proph_select`, `sketch`, `automaton` and `old` may be names.
const RESERVED = [
  'any', 'assert', 'axiom', 'bool', 'by', 'constant', 'definition', 'derived', 'distinct', 'else', 'exists',
  'false', 'fbii', 'forall', 'function', 'if', 'immutable', 'in', 'init', 'int', 'invariant', 'let', 'modifies',
  'mutable', 'new', 'onestate', 'prophecy', 'relation', 'safety', 'sat', 'sort', 'then', 'theorem', 'trace',
  'transition', 'true', 'twostate', 'unsat', 'zerostate',
];

export default grammar({
  name: 'mypyvy',
  extras: $ => [/[ \t\r\n]/, $.comment],
  word: $ => $.identifier,
  reserved: { global: () => RESERVED },
  supertypes: $ => [$._declaration, $._expression],
  inline: $ => [$._sort, $._label, $._name, $._mutability, $._states, $._body],

  rules: {
    source_file: $ => repeat($._declaration),

    _declaration: $ => choice(
      $.sort_declaration,
      $.relation_declaration,
      $.constant_declaration,
      $.function_declaration,
      $.derived_declaration,
      $.axiom_declaration,
      $.init_declaration,
      $.claim_declaration,
      $.transition_declaration,
      $.definition_declaration,
      $.theorem_declaration,
      $.trace_declaration,
      $.fbii_declaration,
      $.automaton_declaration,
    ),

    sort_declaration: $ => seq('sort', $._name, annotations($)),
    relation_declaration: $ => seq($._mutability, 'relation', $._name, optional(arity($, list)), annotations($)),
    constant_declaration: $ => seq($._mutability, 'constant', $._name, ':', field('sort', $._sort), annotations($)),
    function_declaration: $ =>
      seq($._mutability, 'function', $._name, arity($, list1), ':', field('sort', $._sort), annotations($)),
    derived_declaration: $ =>
      seq('derived', 'relation', $._name, optional(arity($, list)), annotations($), ':', body($)),
    axiom_declaration: $ => seq('axiom', optional($._label), body($)),
    init_declaration: $ => seq('init', optional($._label), body($)),
    claim_declaration: $ => seq(
      choice(field('keyword', 'safety'), seq(optional(field('sketch', 'sketch')), field('keyword', 'invariant'))),
      optional($._label),
      body($),
    ),
    transition_declaration: $ => seq('transition', $._name, field('parameters', $.parameters), $._body),
    definition_declaration: $ =>
      seq(optional($._states), 'definition', $._name, field('parameters', $.parameters), $._body),
    theorem_declaration: $ => seq(optional($._states), field('keyword', 'theorem'), optional($._label), body($)),

    _name: $ => field('name', $.identifier),
    _label: $ => seq('[', $._name, ']'),
    _mutability: () => field('mutability', choice('mutable', 'immutable')),
    _states: () => field('states', choice('zerostate', 'onestate', 'twostate')),
    _sort: $ => choice(alias($.identifier, $.sort_name), $.builtin_sort),
    _body: $ => seq(choice(field('modifies', $.modifies), '='), body($)),

    builtin_sort: () => choice('bool', 'int'),
    parameters: $ => seq('(', list(field('variable', $.variable)), ')'),
    variable: $ => seq($._name, optional(seq(':', field('sort', $._sort)))),
    modifies: $ => seq('modifies', list1(field('symbol', $.identifier))),
    annotation: $ =>
      seq(field('name', $.annotation_name), optional(seq('(', list1(field('argument', $.identifier)), ')'))),

    trace_declaration: $ => seq(
      field('expectation', choice('sat', 'unsat')),
      field('keyword', 'trace'),
      '{',
      repeat(field('component', choice($.assertion, $.init_assertion, $.any_transition, $.trace_step))),
      '}',
    ),
    assertion: $ => seq('assert', body($)),
    init_assertion: () => seq('assert', 'init'),
    any_transition: () => seq('any', 'transition'),
    trace_step: $ => seq(field('call', $.trace_call), repeat(seq('|', field('call', $.trace_call)))),
    trace_call: $ => seq($._name, optional(field('arguments', alias($.trace_arguments, $.arguments)))),
    trace_arguments: $ => seq('(', list(field('argument', choice($._expression, $.wildcard))), ')'),
    wildcard: () => '*',

    fbii_declaration: $ => seq(field('keyword', 'fbii'), '{', repeat(field('step', $.fbii_step)), '}'),
    fbii_step: $ => seq(
      field('direction', choice('forward', 'backward')),
      optional($._label),
      choice(
        field('body', $.claims),
        seq(field('prophecy', $.prophecy), field('body', $.claims), optional(field('by', $.by_block))),
      ),
    ),
    prophecy: $ => seq('prophecy', list(field('variable', $.variable))),
    claims: $ => seq('{', repeat(field('item', $.claim_declaration)), '}'),
    by_block: $ =>
      seq('by', '{', repeat(field('item', choice($.claim_declaration, $.proph_default, $.proph_select))), '}'),
    proph_default: () => 'proph_default',
    proph_select: $ => seq('proph_select', body($)),

    // pyv gives an automaton no meaning, so only its braces are parsed.
    automaton_declaration: $ => seq(field('keyword', 'automaton'), $._braces),
    _braces: $ => seq('{', repeat(choice($._braces, /[^{}# \t\r\n]+/)), '}'),

    _expression: $ => choice(
      $.quantifier,
      $.if_expression,
      $.let_expression,
      $.binary_expression,
      $.spare_operator,
      $.negation,
      $.new_expression,
      $.distinct_expression,
      $.parenthesized_expression,
      $.application,
      $.reference,
      $.boolean,
      $.integer,
    ),

    quantifier: $ => prec.right(PREC.binder, seq(
      field('operator', choice('forall', 'exists')), list1(field('variable', $.variable)), '.', body($),
    )),
    if_expression: $ => prec.right(PREC.binder, seq(
      'if', field('condition', $._expression), 'then', field('then', $._expression), 'else', field('else', $._expression),
    )),
    let_expression: $ => prec.right(PREC.binder, seq(
      'let', field('variable', $.variable), '=', field('value', $._expression), 'in', body($),
    )),

    // `<->` and the comparisons do not chain. They parse as if they did, so that the error can say so.
    binary_expression: $ => choice(...[
      [prec.left, PREC.iff, '<->'],
      [prec.right, PREC.implies, '->'],
      [prec.left, PREC.or, '|'],
      [prec.left, PREC.and, '&'],
      [prec.left, PREC.compare, choice('=', '!=', '~=', '<', '<=', '>', '>=')],
      [prec.left, PREC.sum, choice('+', '-')],
      [prec.left, PREC.product, '*'],
    ].map(([associativity, level, operator]) => associativity(level, seq(
      field('left', $._expression), field('operator', operator), field('right', $._expression),
    )))),
    spare_operator: $ => choice(prec.left(PREC.and, seq('&', body($))), prec.left(PREC.or, seq('|', body($)))),
    negation: $ => prec(PREC.not, seq(choice('!', '~'), body($))),

    new_expression: $ => seq('new', '(', body($), ')'),
    distinct_expression: $ => seq('distinct', '(', list1(field('argument', $._expression)), ')'),
    parenthesized_expression: $ => seq('(', body($), ')'),
    application: $ => seq($._name, primes($), field('arguments', $.arguments)),
    reference: $ => seq(choice($._name, field('name', 'safety')), primes($)),
    arguments: $ => seq('(', list(field('argument', $._expression)), ')'),

    boolean: () => choice('true', 'false'),
    prime: () => "'",
    integer: () => /[0-9]+/,
    identifier: () => /[a-zA-Z_][a-zA-Z_0-9]*/,
    annotation_name: () => /@[-a-zA-Z_0-9]+/,
    comment: () => /#[^\r\n]*/,
  },
});

function list1(item) {
  return seq(item, repeat(seq(',', item)));
}

function list(item) {
  return optional(list1(item));
}

function arity($, many) {
  return seq('(', many(field('argument', $._sort)), ')');
}

function annotations($) {
  return repeat(field('annotation', $.annotation));
}

function primes($) {
  return repeat(field('prime', $.prime));
}

function body($) {
  return field('body', $._expression);
}
