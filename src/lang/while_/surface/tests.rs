use super::Syntax;
use crate::lang::kernel::{Reading, Surface};
use crate::semantics::Print;
use crate::syntax::Source;

#[test]
fn first() {
    for (syntax, texts) in [
        (&Syntax as &dyn Surface, &["i := 0; while (i < 3) (s := s + i; i := i + 1)", "if a then b; c else d; e", "while x do a; if b then c; d endif; endwhile; -1 - -x", "int x, y = 5; while (x) { x = x - 1; if (x<2) {y+=1} else {} z = 1}", "and (a) b or not c < d", "while (x) -1", "WHILE n # 0 DO n := 1 END", "x := ", "done := 1; done"][..]),
        (&crate::lang::simpl::Syntax, &["100 * if 5 <= 10 then 1 else (* a (* b *) *) -2;;", "let x=5 in let y=10 in x+y", "let x = 1 x", "3+", "(1", "if 1 then 2", ""]),
        (&crate::lang::boolint::Syntax, &["succ succ 0; /* c */", "succsucc 0", "if true then 1"]),
    ] {
        for text in texts {
            let source = Source::new("t", text);
            match syntax.read(&source, Reading::Program) {
                Ok(p) => println!("{}   |   {}", p.notation.print(&p.term, Print::WHOLE, &[]), p.notation.print(&p.term, Print::JSON, &[])),
                Err(e) => print!("{}", crate::report::diagnostic::render(&source, &e, crate::report::diagnostic::Severity::Error)),
            }
            println!("   {}", syntax.highlight(&source).len());
        }
    }
}
