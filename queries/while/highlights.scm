(comment) @comment
(number) @number
(name) @variable
[(true) (false)] @boolean
(skip) @constant.builtin

[
  "if" "then" "else" "fi" "endif" "while" "do" "od" "done" "endwhile" "end"
  "IF" "THEN" "ELSE" "FI" "ENDIF" "WHILE" "DO" "OD" "DONE" "ENDWHILE" "END"
] @keyword
["not" "and" "or" "NOT" "AND" "OR"] @keyword.operator
"int" @type.builtin

[
  ":=" "≔" "←" "+=" "-=" "−=" "–=" "*=" "∗=" "×="
  "!" "~" "¬" "&&" "&" "∧" "||" "∨"
  "=" "==" "!=" "<>" "≠" "<" "<=" "≤" "⩽" ">" ">=" "≥" "⩾"
  "+" "-" "−" "–" "*" "×" "∗" "·" "⋅" "/" "÷" "%"
] @operator

["(" ")" "{" "}"] @punctuation.bracket
[";" ","] @punctuation.delimiter
