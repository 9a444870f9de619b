//! Property tests that try the same cases on every run, and `soak`, which has them try ever new ones.

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::io::Write;
use std::process::{Command, Output};
use std::time::{Duration, Instant};

const SEED: &str = "WHILST_SEED";
/// Under `WHILST_SEED` a test writes this and its name, which is how `soak` learns of it.
const SEEDED: &str = "seeded: ";

/// The seed that `WHILST_SEED` gives, if it is set.
fn given_seed() -> Option<u64> {
    let seed: u64 = std::env::var(SEED).ok()?.parse().expect("WHILST_SEED is a whole number");
    // The test harness would keep back what `eprintln!` writes.
    let line = format!("{SEEDED}{}\n", std::thread::current().name().unwrap_or_default());
    std::io::stderr().write_all(line.as_bytes()).unwrap();
    Some(seed)
}

/// One seed for each case of a test that makes its own cases. No two tests get the same ones.
pub fn seeds(cases: usize) -> impl Iterator<Item = u64> {
    let seed: u64 = FxBuildHasher.hash_one((given_seed(), std::thread::current().name()));
    let mut random = fastrand::Rng::with_seed(seed);
    std::iter::repeat_with(move || random.u64(..)).take(cases)
}

#[track_caller]
pub fn for_all<S: Strategy>(cases: u32, strategy: S, check: impl Fn(S::Value)) {
    let config =
        Config { cases, failure_persistence: None, max_shrink_iters: 200, ..Config::default() };
    let random: TestRng = match given_seed() {
        Some(seed) => TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4)),
        None => TestRng::deterministic_rng(RngAlgorithm::ChaCha),
    };
    let checked = TestRunner::new_with_rng(config, random).run(&strategy, |value| {
        check(value);
        Ok(())
    });
    checked.unwrap_or_else(|error| panic!("{error}"));
}

/// Each round is a process of its own, since an engine lasts as long as its process.
#[test]
#[ignore = "it runs for an hour, or for WHILST_SOAK_SECONDS"]
fn soak() {
    let seconds: u64 = std::env::var("WHILST_SOAK_SECONDS").map_or(3600, |it| it.parse().unwrap());
    let end: Instant = Instant::now() + Duration::from_secs(seconds);
    // The first round runs every test that `WHILST_SOAK_ONLY` lets pass, and later ones those that took a seed.
    let mut tests: Vec<String> = std::env::var("WHILST_SOAK_ONLY").into_iter().collect();
    for round in 1.. {
        let seed: String = fastrand::u32(..).to_string();
        let mut command = Command::new(std::env::current_exe().unwrap());
        let Output { status, stdout, stderr } = command
            .args((round > 1).then_some("--exact"))
            .args(&tests)
            .env(SEED, &seed)
            .output()
            .unwrap();
        let [stdout, stderr] = [&stdout, &stderr].map(|bytes| String::from_utf8_lossy(bytes));
        assert!(
            status.success(),
            "{stdout}{stderr}\nTo see it again: {SEED}={seed} cargo test --lib"
        );
        tests = stderr.lines().filter_map(|line| Some(line.strip_prefix(SEEDED)?.into())).collect();
        tests.sort();
        tests.dedup();
        assert!(!tests.is_empty(), "no test took a seed");
        println!("round {round}: {} tests pass with {SEED}={seed}", tests.len());
        if Instant::now() >= end {
            break;
        }
    }
}
