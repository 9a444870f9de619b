//! Compiles the committed parser of every folder under `grammars/`.

use std::path::{Path, PathBuf};
use std::{fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=grammars");
    for entry in fs::read_dir("grammars")? {
        let entry: fs::DirEntry = entry?;
        let sources: PathBuf = entry.path().join("src");
        if sources.join("parser.c").exists() {
            compile(&entry.file_name().to_string_lossy(), &sources);
        }
    }
    Ok(())
}

fn compile(language: &str, sources: &Path) {
    let files = ["parser.c", "scanner.c"].map(|name| sources.join(name));
    cc::Build::new()
        .std("c11")
        .include(sources)
        .files(files.iter().filter(|file| file.exists()))
        .flag_if_supported("-utf-8")
        .warnings(false)
        .compile(&format!("tree-sitter-{language}"));
}
