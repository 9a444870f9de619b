[(comment) (block_comment)] @comment

(function name: (name) @function)
(method name: (name) @function.call)
(postfix . (name) @function.call . (arguments))
(name) @variable
(tag) @constructor

(integer) @number
(character) @character
(string) @string
(boolean) @boolean
[(skip) (wildcard)] @constant
(shape_pattern) @type

[
  "after" "at" "before" "case" "do" "elif" "else" "esac" "eta" "fi" "for" "fun" "if" "import" "in"
  "infix" "infixl" "infixr" "lazy" "let" "od" "of" "public" "syntax" "then" "var" "while"
] @keyword

[(operator) "-" "=" "->" ":" "@"] @operator

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";" "." "|"] @punctuation.delimiter
