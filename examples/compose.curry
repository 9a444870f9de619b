// whilst: --rules curry
(λf. λg. λx. f (g x)) (λy. y) (λz. λw. z)
