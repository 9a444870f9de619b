// SimPL: integers, booleans, `if` and `let`.

module.exports = grammar({
  name: 'simpl',

  word: $ => $.name,
  reserved: { global: $ => ['if', 'then', 'else', 'let', 'in', $.true, $.false] },
  extras: $ => [
    /[\s\p{Zs}\u0085\u00AD\u200B\u200E\u200F\u2028\u2029\u2060\uFEFF]/,
    $.comment,
    $.nested_comment,
  ],
  externals: $ => [$.nested_comment],
  inline: $ => [$._operand],

  rules: {
    program: $ => seq($._expression, optional(';;')),

    _expression: $ => prec(-1, $._operand),

    // Inlined, since a wrapper around each operand would treble the memory of a long sum.
    _operand: $ => choice($.name, $.number, $.binary, $._compound),

    _compound: $ => choice($.true, $.false, $.group, $.if, $.let),

    group: $ => seq('(', $._expression, ')'),

    if: $ => seq(
      'if', field('condition', $._expression),
      'then', field('then', $._expression),
      'else', field('else', $._expression),
    ),

    let: $ => seq(
      'let', field('name', $.name),
      '=', field('value', $._expression),
      'in', field('body', $._expression),
    ),

    binary: $ => choice(...[
      [1, choice('<=', '≤', '⩽')],
      [2, '+'],
      [3, choice('*', '×', '∗', '·', '⋅')],
    ].map(([level, operator]) => prec.left(level, seq($._operand, operator, $._operand)))),

    true: _ => 'true',
    false: _ => 'false',
    number: _ => /[-−–]?[0-9]+/,
    name: _ => /[\p{L}_][\p{L}\p{M}\p{Nd}_'’′₀-₉]*/,
    comment: _ => token(choice(/(\/\/|#)[^\n]*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
  },
});
