//! Runs random modules before and after optimising them, and compares what they print.
//!
//! `JUEJU_SEEDS=100000 cargo test --release -p jueju-mir --test equivalence` tries more of them.

mod arithmetic;
mod generator;
mod interpreter;
mod kernels;
mod statements;

use jueju_mir::{Options, optimize, verify};

#[test]
fn optimising_never_changes_what_a_module_prints() {
    let seeds = std::env::var("JUEJU_SEEDS").map_or(400, |seeds| seeds.parse().unwrap());
    let mut printed = 0;
    for seed in 0..seeds {
        let mut module = generator::generate(seed);
        verify(&module).unwrap();
        let (before, expected) = (module.to_string(), interpreter::run(&module));
        let found = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            optimize(&mut module, &Options { verify: true, ..Options::default() });
            interpreter::run(&module)
        }));
        assert!(found.is_ok_and(|found| found == expected), "seed {seed}:\n{before}\nbecame:\n{module}");
        printed += expected.len();
    }
    assert!(printed as u64 > 20 * seeds, "the modules print too little to tell");
}

#[test]
fn a_printed_module_reads_back_the_same() {
    for seed in 0..10 {
        let mut module = generator::generate(seed);
        optimize(&mut module, &Options::default());
        let printed = module.to_string();
        assert_eq!(jueju_mir::parse(&printed).unwrap().to_string(), printed);
    }
}
