//! Imports point one way, as `docs/architecture.md` has them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 18] = [
    "syntax",
    "files",
    "traversal",
    "semantics",
    "term",
    "definition",
    "engine",
    "solver",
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
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// A file without its comment lines and its tests.
fn code_of(file: &Path) -> String {
    let text: String = std::fs::read_to_string(file).unwrap();
    let code: &str = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.split_inclusive('\n');
    lines.filter(|line| !line.trim_start().starts_with("//")).collect()
}

#[test]
fn no_layer_imports_a_later_one() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut breaches: Vec<String> = Vec::new();
    for (index, layer) in LAYERS.iter().enumerate() {
        let folder = source.join(layer);
        for file in sources(&if folder.is_dir() { folder } else { folder.with_extension("rs") }) {
            let code: String = code_of(&file);
            let imports = |later: &&&str| code.contains(&format!("crate::{later}::"));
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

/// The words of a path such as `super::tree::Tree`.
type Words = Vec<String>;

/// Reads one path off the front of `text`, and multiplies out its braces.
fn read_paths(text: &mut &str, mut prefix: Words) -> Vec<Words> {
    let (word, rest) = text.split_at(text.find(|c| !is_in_word(c)).unwrap_or(text.len()));
    *text = rest;
    prefix.extend((!word.is_empty()).then(|| word.to_owned()));
    let Some(rest) = text.strip_prefix("::") else {
        return vec![prefix];
    };
    *text = rest;
    if !text.starts_with('{') {
        return read_paths(text, prefix);
    }
    let mut paths: Vec<Words> = Vec::new();
    while !text.starts_with('}') {
        *text = text[1..].trim_start();
        if !text.starts_with('}') {
            paths.extend(read_paths(text, prefix.clone()));
            *text = &text[text.find([',', '}']).unwrap()..];
        }
    }
    *text = &text[1..];
    paths
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The paths that a file spells.
#[derive(Default)]
struct Module {
    imports: Vec<Words>,
    inline: Vec<Words>,
}

impl Module {
    fn read(file: &Path) -> Module {
        let code: String = code_of(file);
        let (mut module, mut text) = (Module::default(), code.as_str());
        while let Some(start) = text.find(is_in_word) {
            let list: &mut Vec<Words>;
            (list, text) = match text[start..].strip_prefix("use ") {
                Some(rest) => (&mut module.imports, rest),
                None => (&mut module.inline, &text[start..]),
            };
            let paths: Vec<Words> = read_paths(&mut text, Vec::new());
            list.extend(paths.into_iter().filter(|path| path.len() > 1));
        }
        module
    }
}

/// Each by its place under `src/`, without `.rs` or `/mod.rs`.
type Modules = BTreeMap<PathBuf, Module>;

/// The module that defines what `path` names in `from`. A name of another crate stays in `from`.
fn definer(modules: &Modules, from: &Path, path: &[String]) -> PathBuf {
    let mut at: PathBuf = from.to_owned();
    for word in path {
        match word.as_str() {
            "crate" => at.clear(),
            "self" => {}
            "super" => _ = at.pop(),
            _ if modules.contains_key(&at.join(word)) => at.push(word),
            _ => {
                let mut imports = modules.get(&at).into_iter().flat_map(|at| &at.imports);
                return match imports.find(|path| path.last() == Some(word) && path[0] != *word) {
                    Some(import) => definer(modules, &at, import),
                    None => at,
                };
            }
        }
    }
    at
}

/// What holds `module` in the innermost folder that also holds `other`: a file, a folder or `mod`.
fn sibling(module: &Path, other: &Path) -> PathBuf {
    let apart = module.ancestors().take_while(|up| !other.starts_with(up));
    apart.last().map_or(module.join("mod"), Path::to_owned)
}

#[test]
fn no_siblings_import_each_other_in_a_circle() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut modules = Modules::new();
    for file in sources(&source) {
        if file.extension().is_some_and(|extension| extension == "rs") {
            let mut name: PathBuf = file.strip_prefix(&source).unwrap().with_extension("");
            if name.ends_with("mod") {
                name.pop();
            }
            modules.insert(name, Module::read(&file));
        }
    }
    // Each pair of siblings, with one import that joins them.
    let mut edges: BTreeMap<(PathBuf, PathBuf), String> = BTreeMap::new();
    for folder in LAYERS {
        assert!(modules.contains_key(Path::new(folder)), "no {folder}");
        for (name, module) in modules.iter().filter(|(name, _)| name.starts_with(folder)) {
            for path in module.imports.iter().chain(&module.inline) {
                let target: PathBuf = definer(&modules, name, path);
                if target != *name {
                    edges
                        .entry((sibling(name, &target), sibling(&target, name)))
                        .or_insert(format!("{} imports {}", name.display(), path.join("::")));
                }
            }
        }
    }
    // An edge is on no circle if nothing leads into it or nothing leads on from it.
    while let Some(edge) = edges.keys().find(|(from, to)| {
        !edges.keys().any(|edge| edge.1 == *from) || !edges.keys().any(|edge| edge.0 == *to)
    }) {
        edges.remove(&edge.clone());
    }
    let circles: Vec<String> = edges.into_values().collect();
    assert!(circles.is_empty(), "in a circle:\n{}", circles.join("\n"));
}
