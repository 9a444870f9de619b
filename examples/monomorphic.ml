// whilst: --rules ml
(λid. (id 1, id true)) (λx. x)
