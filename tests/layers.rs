//! Imports point one way, as `docs/architecture.md` has them.

use std::path::{Path, PathBuf};

const LAYERS: [&str; 16] = [
    "syntax",
    "files",
    "semantics",
    "term",
    "definition",
    "engine",
    "machine",
    "lang",
    "load",
    "history",
    "inquiry",
    "debugger",
    "exercise",
    "report",
    "tui",
    "cli",
];

/// Tests and fuzz targets may use any layer to set themselves up.
fn sources(path: &Path) -> Vec<PathBuf> {
    let is_test = |path: &Path| {
        let name = path.file_stem().unwrap().to_string_lossy();
        name.ends_with("tests") || name == "fuzz"
    };
    match path.read_dir() {
        _ if is_test(path) => Vec::new(),
        Ok(entries) => entries
            .flat_map(|entry| sources(&entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path.to_owned()],
    }
}

#[test]
fn no_layer_imports_a_later_one() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut breaches: Vec<String> = Vec::new();
    for (index, layer) in LAYERS.iter().enumerate() {
        let folder = source.join(layer);
        for file in sources(&if folder.is_dir() {
            folder
        } else {
            folder.with_extension("rs")
        }) {
            let text = std::fs::read_to_string(&file).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let imports = |later: &&&str| {
                code.lines().any(|line| {
                    !line.trim_start().starts_with("//")
                        && line.contains(&format!("crate::{later}::"))
                })
            };
            breaches.extend(
                LAYERS[index + 1..]
                    .iter()
                    .filter(imports)
                    .map(|later| format!("{} imports {later}", file.display())),
            );
        }
    }
    assert_eq!(breaches, Vec::<String>::new());
}
