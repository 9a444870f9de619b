//! `derive`, `check`, `explore` and `test` give the verdicts of a bottom-up closure, on random recursive rule files.

#[path = "support/recursive.rs"]
mod recursive;

use assert_cmd::Command;
use recursive::{Fact, File, TERMS, judgement};
use serde_json::Value;
use std::collections::BTreeSet;
use std::path::Path;

fn whilst(folder: &Path, arguments: &[&str]) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_whilst"));
    let output = command.current_dir(folder).args(arguments).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn the_subcommands_agree_with_the_closure_and_with_each_other() {
    let scratch = tempfile::tempdir().unwrap();
    let folder: &Path = scratch.path();
    let mut claims_seen = BTreeSet::new();
    for seed in 0..10 {
        let file = File::new(seed);
        let closure: BTreeSet<Fact> = file.closure();
        let text = file.text() + "\nclaims\n\nt mid t1\n--- within\nt => t1\n";
        std::fs::write(folder.join("r.rules"), &text).unwrap();
        let random = &mut fastrand::Rng::with_seed(seed);
        let all = || (0..48).map(|it| (it / 16, it / 4 % 4, it % 4));
        let holding: Fact = random.choice(closure.iter().copied()).unwrap();
        let failing = all().filter(|it| (it.0, it.1) == (holding.0, holding.1));
        let failing = failing.chain(all()).find(|it| !closure.contains(it)).unwrap();

        let derive =
            |fact| whilst(folder, &["derive", "--rules", "r.rules", "--goal", &judgement(fact)]);
        let check = |tree: &str| {
            std::fs::write(folder.join("tree.txt"), tree).unwrap();
            whilst(folder, &["check", "tree.txt", "--rules", "r.rules"]).0
        };
        let (code, tree) = derive(holding);
        assert_eq!((code, check(&tree)), (0, 0), "{tree}\nunder\n{text}");
        assert_eq!(derive(failing).0, 1, "{} under\n{text}", judgement(failing));
        let claimed = |fact| format!("{}\n  …\n", judgement(fact));
        assert_eq!(check(&claimed(failing)), 1, "{} under\n{text}", judgement(failing));

        let start: usize = random.usize(..4);
        let arguments = ["explore", "--rules", "r.rules", "-e", TERMS[start], "--format", "json"];
        let lines = whilst(folder, &arguments).1;
        let lines = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let values: BTreeSet<String> =
            lines.filter_map(|line| Some(line["value"].as_str()?.to_owned())).collect();
        let results = closure.iter().filter(|fact| (fact.0, fact.1) == (2, start));
        let results: BTreeSet<String> = results.map(|fact| TERMS[fact.2].to_owned()).collect();
        assert_eq!(values, results, "from {} under\n{text}", TERMS[start]);

        let mut premises = closure.iter().filter(|fact| fact.0 == 1);
        let is_refuted: bool = premises.any(|fact| !closure.contains(&(2, fact.1, fact.2)));
        let arguments = ["test", "r.rules", "--claim", "within", "--max-cases", "50"];
        assert_eq!(whilst(folder, &arguments).0, i32::from(is_refuted), "{text}");
        claims_seen.insert(is_refuted);
    }
    assert!(claims_seen.contains(&true));
}
