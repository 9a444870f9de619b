(comment) @comment
(number) @number
[(true) (false)] @boolean
["if" "then" "else" "succ" "pred"] @keyword
["(" ")"] @punctuation.bracket
";" @punctuation.delimiter
