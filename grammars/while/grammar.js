// WHILE, in every course's spelling.
//
// How far a body runs depends on the whole file, which no LR parser can see. So a body here is one
// expression, and an `else` or a closer that is left over is an item of the sequence, which is all
// that an editor needs. whilst pairs those words first (src/lang/while_/surface/pairing/) and
// parses a copy with the brackets written in.

const PREC = {
  statement: 1,
  or: 2,
  and: 3,
  not: 4,
  comparison: 5,
  sum: 6,
  product: 7,
  negation: 8,
};

const keyword = (...words) => choice(...words.flatMap(word => [word, word.toUpperCase()]));

module.exports = grammar({
  name: 'while',

  word: $ => $.name,
  extras: $ => [/[\s\p{Zs}\u0085\u00AD\u200B\u200E\u200F\u2028\u2029\u2060\uFEFF]/, $.comment],
  inline: $ => [$._item, $._operand],

  rules: {
    program: $ => repeat($._item),

    _item: $ => choice($._expression, ';', alias($._else, $.unpaired), alias($._closer, $.unpaired)),

    // Where an operator could either go on or start a new item, it goes on.
    _expression: $ => prec(-1, $._operand),

    // Inlined, since a wrapper around each operand would treble the memory of a long sum.
    _operand: $ => choice($.name, $.number, $.binary, $._compound),

    _compound: $ => choice(
      $.true, $.false, $.skip, $.group, $.not, $.negation, $.prefix,
      $.assignment, $.declaration, $.if, $.while,
    ),

    group: $ => choice(seq('(', repeat($._item), ')'), seq('{', repeat($._item), '}')),

    assignment: $ => prec.right(PREC.statement, seq(
      field('target', $.name),
      choice(':=', '≔', '←', '+=', '-=', '−=', '–=', '*=', '∗=', '×='),
      field('value', $._expression),
    )),

    declaration: $ => prec.right(seq('int', $._declared, repeat(seq(',', $._declared)))),

    _declared: $ => prec.right(choice($.name, $.assignment)),

    if: $ => prec.right(PREC.statement, seq(
      keyword('if'),
      field('condition', $._expression),
      choice(seq(keyword('then'), field('then', $._expression)), field('then', alias($._braces, $.group))),
      optional(seq($._else, field('else', $._expression))),
      optional($._closer),
    )),

    while: $ => prec.right(PREC.statement, seq(
      keyword('while'),
      field('condition', $._expression),
      optional(keyword('do')),
      field('body', $._expression),
      optional($._closer),
    )),

    _braces: $ => seq('{', repeat($._item), '}'),

    _else: _ => keyword('else'),

    _closer: _ => keyword('end', 'od', 'done', 'endwhile', 'fi', 'endif'),

    prefix: $ => prec.right(PREC.statement, seq(keyword('and', 'or'), $.group, $._expression)),

    not: $ => prec(PREC.not, seq(choice(keyword('not'), '!', '~', '¬'), $._operand)),

    negation: $ => prec(PREC.negation, seq(choice('-', '−', '–'), $._operand)),

    binary: $ => choice(...[
      [PREC.or, choice(keyword('or'), '||', '∨')],
      [PREC.and, choice(keyword('and'), '&&', '&', '∧')],
      [PREC.comparison, choice('=', '==', '!=', '<>', '≠', '<', '<=', '≤', '⩽', '>', '>=', '≥', '⩾')],
      [PREC.sum, choice('+', '-', '−', '–')],
      [PREC.product, choice('*', '×', '∗', '·', '⋅', '/', '÷', '%')],
    ].map(([level, operator]) => prec.left(level, seq($._operand, operator, $._operand)))),

    true: _ => keyword('true'),
    false: _ => keyword('false'),
    skip: _ => keyword('skip'),
    number: _ => /[0-9]+/,
    name: _ => /[\p{L}_][\p{L}\p{M}\p{Nd}_'’′₀-₉]*/,

    comment: _ => token(choice(
      /(\/\/|#)[^\n]*/,
      /\/\*[^*]*\*+([^/*][^*]*\*+)*\//,
      /\(\*[^*]*\*+([^)*][^*]*\*+)*\)/,
    )),
  },
});
