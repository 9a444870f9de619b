// BoolInt*: booleans, integers, `if`, `succ` and `pred`.

module.exports = grammar({
  name: 'boolint',

  // There are no names, but without a word `succsucc 0` would be read as two keywords.
  word: $ => $._word,
  extras: $ => [/[\s\p{Zs}\u0085\u00AD\u200B\u200E\u200F\u2028\u2029\u2060\uFEFF]/, $.comment],

  rules: {
    program: $ => seq($._expression, optional(';')),

    _expression: $ => choice($.true, $.false, $.number, $.group, $.if, $.succ, $.pred),

    group: $ => seq('(', $._expression, ')'),

    if: $ => seq(
      'if', field('condition', $._expression),
      'then', field('then', $._expression),
      'else', field('else', $._expression),
    ),

    succ: $ => seq('succ', $._expression),
    pred: $ => seq('pred', $._expression),

    true: _ => 'true',
    false: _ => 'false',
    number: _ => /[-−–]?[0-9]+/,
    _word: _ => /[A-Za-z_][A-Za-z0-9_]*/,

    comment: _ => token(choice(
      /(\/\/|#)[^\n]*/,
      /\/\*[^*]*\*+([^/*][^*]*\*+)*\//,
      /\(\*[^*]*\*+([^)*][^*]*\*+)*\)/,
    )),
  },
});
