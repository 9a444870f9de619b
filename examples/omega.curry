// whilst: --rules curry
(λx. x x) (λx. x x)
