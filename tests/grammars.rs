//! The committed parsers are the ones that the grammars generate.

use std::fs;
use tree_sitter_generate::{
    ALLOC_HEADER, ARRAY_HEADER, OptLevel, PARSER_HEADER, generate_parser_for_grammar,
    load_grammar_file,
};

#[test]
fn committed_parsers_are_fresh() {
    let update = std::env::var_os("UPDATE_GRAMMARS").is_some();
    let mut checked = 0;
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars")).unwrap() {
        let folder = entry.unwrap().path();
        if !folder.is_dir() {
            continue;
        }
        let json = load_grammar_file(&folder.join("grammar.js"), Some("native"))
            .unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
        let (_, parser) =
            generate_parser_for_grammar(&json, Some((0, 1, 0)), OptLevel::default(), &mut vec![])
                .unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
        for (name, fresh) in [
            ("parser.c", parser.as_str()),
            ("tree_sitter/parser.h", PARSER_HEADER),
            ("tree_sitter/alloc.h", ALLOC_HEADER),
            ("tree_sitter/array.h", ARRAY_HEADER),
        ] {
            let path = folder.join("src").join(name);
            if fs::read_to_string(&path).is_ok_and(|committed| committed == fresh) {
                continue;
            }
            assert!(
                update,
                "{} is stale: run UPDATE_GRAMMARS=1 cargo test --test grammars",
                path.display()
            );
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, fresh).unwrap();
        }
        checked += 1;
    }
    assert!(checked > 0);
}
