//! Compiles the committed parser of every folder under `grammars/`, and lists the files in `rules/`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=grammars");
    for entry in fs::read_dir("grammars")? {
        let entry: fs::DirEntry = entry?;
        let sources: PathBuf = entry.path().join("src");
        if sources.join("parser.c").exists() {
            compile(&entry.file_name().to_string_lossy(), &sources);
        }
    }
    list_rule_files()
}

fn list_rule_files() -> io::Result<()> {
    println!("cargo::rerun-if-changed=rules");
    let mut names: Vec<String> = Vec::new();
    for entry in fs::read_dir("rules")? {
        let name = entry?.file_name();
        names.extend(name.to_string_lossy().strip_suffix(".rules").map(str::to_owned));
    }
    names.sort();
    let row = |name: &String| {
        format!(
            r#"("{name}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/rules/{name}.rules"))),"#
        )
    };
    let rows: String = names.iter().map(row).collect();
    let folder: PathBuf = env::var_os("OUT_DIR").unwrap_or_default().into();
    fs::write(folder.join("rules.rs"), format!("&[{rows}]"))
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
