// whilst: --rules ml
let twice = λf. λx. f (f x) in
(twice (λn. n * n) 3, twice (λb. if b then false else true) true)
