// Lama. Programs define operators, so a chain of operands stays flat here.

/** @param {RuleOrLiteral} item */
const commas1 = (item) => seq(item, repeat(seq(',', item)));
/** @param {RuleOrLiteral} item */
const commas = (item) => optional(commas1(item));

// The second spelling of each is what a PDF gives when pasted.
const minus = choice('-', alias(/[−–]/, '-'));
const arrow = choice('->', alias(/→|[−–]>/, '->'));
const fi = choice('fi', alias('ﬁ', 'fi'));

export default grammar({
  name: 'lama',

  externals: ($) => [$.block_comment, $.operator, '|'],

  extras: ($) => [/[\s\p{Zs}\u0085\u00AD\u200B\u200E\u200F\u2028\u2029\u2060\uFEFF]/, $.comment, $.block_comment],

  word: ($) => $.name,

  // Each hidden node costs memory, and a long program has millions.
  inline: ($) => [$._literal, $._primary, $._postfix, $._operand, $._basic, $._next, $._link],

  reserved: {
    global: (_) => [
      'after', 'array', 'at', 'before', 'box', 'case', 'do', 'elif', 'else', 'esac', 'eta', 'false',
      'fi', 'ﬁ', 'for', 'fun', 'if', 'import', 'in', 'infix', 'infixl', 'infixr', 'lazy', 'let', 'od',
      'of', 'public', 'sexp', 'skip', 'str', 'syntax', 'then', 'true', 'val', 'var', 'while',
    ],
  },

  rules: {
    program: ($) => seq(repeat($.import), repeat($._definition), optional(field('body', $._expression))),

    import: ($) => seq('import', commas1($.tag), ';'),

    scope: ($) =>
      choice(
        seq(repeat1($._definition), optional(field('body', $._expression))),
        field('body', $._expression),
      ),

    _definition: ($) => choice($.variables, $.function, $.operator_definition),

    variables: ($) => seq(choice('var', 'public', seq('public', 'var')), commas1($.variable), ';'),

    variable: ($) => seq(field('name', $.name), optional(seq('=', field('value', $._basic)))),

    function: ($) => seq(optional('public'), 'fun', field('name', $.name), $._function_rest),

    operator_definition: ($) =>
      seq(
        optional('public'),
        field('grouping', choice('infix', 'infixl', 'infixr')),
        field('name', $.operator),
        field('position', choice('at', 'before', 'after')),
        field('anchor', $.operator),
        $._function_rest,
      ),

    _function_rest: ($) =>
      seq(field('parameters', $.parameters), '{', optional(field('body', $.scope)), '}'),

    parameters: ($) => seq('(', commas($._pattern), ')'),

    _expression: ($) => choice($._basic, $.sequence, $.let),

    sequence: ($) => seq($._basic, choice(seq(repeat1($._next), optional(seq(';', $.let))), seq(';', $.let))),

    _next: ($) => seq(';', $._basic),

    let: ($) =>
      seq('let', field('pattern', $._pattern), '=', field('value', $._expression), 'in', field('body', $._expression)),

    _basic: ($) => choice($._operand, $.chain, $.eta, $.lazy),

    chain: ($) => seq($._operand, choice(seq(repeat1($._link), optional($._last_link)), $._last_link)),

    _link: ($) => seq($.operator, $._operand),

    _last_link: ($) => seq($.operator, choice($.eta, $.lazy)),

    eta: ($) => seq('eta', $._basic),

    lazy: ($) => seq('lazy', $._basic),

    // This is read only so that it can be refused by name.
    syntax: ($) => seq('syntax', $._brackets),

    _brackets: ($) => seq('(', repeat(choice(/[^()\s]/, $._brackets)), ')'),

    _operand: ($) => choice($._postfix, $.negation),

    negation: ($) => seq(minus, $._postfix),

    _postfix: ($) => choice($._primary, $.postfix),

    postfix: ($) => seq($._primary, repeat1(choice($.arguments, $.index, $.method))),

    arguments: ($) => seq('(', commas($._expression), ')'),

    index: ($) => seq('[', $._expression, ']'),

    method: ($) => prec.right(seq('.', field('name', $.name), optional(field('arguments', $.arguments)))),

    _primary: ($) =>
      choice(
        $._literal, $.name, $.skip, $.block, $.operator_value, $.lambda, $.array, $.list, $.sexp,
        $.if, $.while, $.do_while, $.for, $.case, $.syntax,
      ),

    _literal: ($) => choice($.integer, $.string, $.character, $.boolean),

    skip: (_) => 'skip',

    block: ($) => seq('(', optional($.scope), ')'),

    operator_value: ($) => seq('infix', $.operator),

    lambda: ($) => seq('fun', $._function_rest),

    array: ($) => seq('[', commas($._expression), ']'),

    list: ($) => seq('{', commas($._expression), '}'),

    sexp: ($) => prec.right(seq(field('tag', $.tag), optional(field('arguments', $.arguments)))),

    if: ($) => seq('if', $.branch, repeat(seq('elif', $.branch)), optional(seq('else', optional(field('else', $.scope)))), fi),

    branch: ($) => seq(field('condition', $._expression), 'then', optional(field('body', $.scope))),

    while: ($) => seq('while', field('condition', $._expression), 'do', optional(field('body', $.scope)), 'od'),

    // The body is spelled out, since only what follows a `while` tells whose it is.
    do_while: ($) =>
      seq(
        'do', repeat($._definition), optional(field('body', $._expression)),
        'while', field('condition', $._expression), 'od',
      ),

    for: ($) =>
      seq(
        'for', optional(field('start', $.scope)), ',', field('condition', $._expression), ',',
        field('step', $._expression), 'do', optional(field('body', $.scope)), 'od',
      ),

    case: ($) => seq('case', field('value', $._expression), 'of', $.arm, repeat(seq('|', $.arm)), 'esac'),

    arm: ($) => seq(field('pattern', $._pattern), arrow, optional(field('body', $.scope))),

    _pattern: ($) => choice($._simple_pattern, $.named_pattern, $.cons_pattern),

    cons_pattern: ($) =>
      seq(repeat1(seq($._simple_pattern, ':')), choice($._simple_pattern, $.named_pattern)),

    named_pattern: ($) => seq($.name, '@', $._pattern),

    _simple_pattern: ($) =>
      choice(
        $.wildcard, $.name, $._literal, $.negative_pattern, $.bracketed_pattern, $.sexp_pattern,
        $.array_pattern, $.list_pattern, $.shape_pattern,
      ),

    wildcard: (_) => '_',

    negative_pattern: ($) => seq(minus, $.integer),

    bracketed_pattern: ($) => seq('(', $._pattern, ')'),

    sexp_pattern: ($) => seq($.tag, optional(seq('(', commas($._pattern), ')'))),

    array_pattern: ($) => seq('[', commas($._pattern), ']'),

    list_pattern: ($) => seq('{', commas($._pattern), '}'),

    shape_pattern: (_) => seq('#', field('shape', choice('box', 'val', 'str', 'array', 'sexp', 'fun'))),

    name: (_) => /[\p{Ll}\p{Lo}\p{Lm}]\p{XID_Continue}*/,

    tag: (_) => /[\p{Lu}\p{Lt}]\p{XID_Continue}*/,

    integer: (_) => /[0-9]+/,

    string: (_) => token(choice(/"([^"\n]|"")*"/, /[“”][^“”"\n]*[“”]/)),

    character: (_) => token(choice(/'([^'\n]|''|\\n|\\t)'/, /[‘’]([^'\n]|\\n|\\t)[‘’]/)),

    boolean: (_) => choice('true', 'false'),

    comment: (_) => /(--|−−)[^\n]*/,
  },
});
