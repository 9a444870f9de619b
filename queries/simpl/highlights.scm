[(comment) (nested_comment)] @comment
(number) @number
(name) @variable
[(true) (false)] @boolean
["if" "then" "else" "let" "in"] @keyword
["=" "+" "*" "×" "∗" "·" "⋅" "<=" "≤" "⩽"] @operator
["(" ")"] @punctuation.bracket
";;" @punctuation.delimiter
