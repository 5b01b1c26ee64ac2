//! Mutates the test programs and runs the whole frontend on the result, which must never panic.
//!
//! Each case depends on its seed alone. For a longer run, or to repeat one case:
//!
//! ```text
//! FUZZ_SEEDS=1000..200000 cargo test --release -p jueju-frontend --test corpus fuzzing -- --nocapture
//! ```

use std::ops::Range;
use std::panic::catch_unwind;
use std::{env, fs};

use jueju_frontend::ide::Analysis;
use jueju_frontend::source::{Sources, Span};
use jueju_frontend::syntax::words::WordClass;
use jueju_frontend::syntax::{Input, NoPackages, Syntax};

use crate::formatting::assert_formatting_is_safe;
use crate::{files_under, on_large_stack, read};

const QUICK_SEEDS: &str = "0..300";

/// Pieces that the test programs have few of, or none.
const ODDITIES: &[&str] = &[
    "\n",
    "\n  ",
    "\n      ",
    "\t",
    " ",
    "\u{3000}",
    "\r",
    "“",
    "”",
    "‘’",
    "“注”",
    "\"",
    "\"\"\"",
    "'",
    "\\",
    "${",
    "$",
    "}",
    "{",
    "『",
    "』",
    "（",
    ",",
    ":",
    ";",
    "==",
    "//",
    "?",
    "!",
    "*",
    "::",
    "..",
    "<",
    ">",
    "e\u{301}",
    "𠮷",
    "∪",
    "0x",
    "1e",
    "9999999999999999999",
    "两",
    "_",
    "val",
    "我属",
    "断止",
    "本值",
];

/// A test program, and where the parser cut it.
struct Sample {
    text: String,
    words: Vec<Span>,
    classes: Vec<WordClass>,
}

impl Sample {
    fn word(&self, random: &mut fastrand::Rng) -> Span {
        self.words[random.usize(..self.words.len())]
    }

    /// One word or a few.
    fn phrase(&self, random: &mut fastrand::Rng) -> Range<usize> {
        let first = random.usize(..self.words.len());
        let last = if random.bool() { first } else { (first + random.usize(..8)).min(self.words.len() - 1) };
        self.words[first].start as usize..self.words[last].end as usize
    }

    /// A word that is no mark, and another of its class to put in its place.
    fn swap(&self, random: &mut fastrand::Rng) -> (Range<usize>, &str) {
        let mut pick = |fits: &dyn Fn(WordClass) -> bool| {
            let mut tries = std::iter::repeat_with(|| random.usize(..self.words.len())).take(50);
            tries.find(|&index| fits(self.classes[index])).unwrap_or(0)
        };
        let old = pick(&|class| !matches!(class, WordClass::Mark | WordClass::Equals | WordClass::Text));
        let is_operand = |class| matches!(class, WordClass::Name | WordClass::Number);
        let new =
            pick(&|class| class == self.classes[old] || is_operand(class) && is_operand(self.classes[old]));
        let [old, new] =
            [old, new].map(|index| self.words[index].start as usize..self.words[index].end as usize);
        (old, &self.text[new])
    }

    fn line(&self, random: &mut fastrand::Rng) -> Range<usize> {
        let (before, after) = self.text.split_at(self.word(random).start as usize);
        before.rfind('\n').map_or(0, |end| end + 1)
            ..before.len() + after.find('\n').map_or(after.len(), |end| end + 1)
    }
}

fn samples() -> Vec<Sample> {
    let sample = |input| {
        let mut syntax = Syntax::parse_recording(vec![input], &mut NoPackages, &mut Vec::new());
        let (words, classes): (Vec<_>, _) = syntax
            .recordings
            .remove(&syntax.given[0])?
            .words
            .iter()
            .map(|word| (word.span, word.class))
            .unzip();
        (!words.is_empty()).then(|| Sample {
            text: syntax.sources[syntax.given[0]].text.to_string(),
            words,
            classes,
        })
    };
    files_under("tests/programs").iter().filter_map(|path| sample(read(path))).collect()
}

/// Most changes keep to whole words and lines, so that many mutants parse and reach the checker.
fn mutant(samples: &[Sample], random: &mut fastrand::Rng) -> String {
    let (sample, other) = (&samples[random.usize(..samples.len())], &samples[random.usize(..samples.len())]);
    let edits: Vec<(Span, String)> = (0..[1, 1, 1, 2, 4][random.usize(..5)])
        .map(|_| {
            let (word, donor) = (sample.word(random), if random.u8(..4) == 0 { other } else { sample });
            let (start, end) = (word.start as usize, word.end as usize);
            let (range, text) = match random.u8(..16) {
                0 => (sample.phrase(random), ""),
                1 => (sample.phrase(random), &donor.text[donor.phrase(random)]),
                2 => (start..start, &donor.text[donor.phrase(random)]),
                3 => {
                    (start..if random.bool() { start } else { end }, ODDITIES[random.usize(..ODDITIES.len())])
                }
                4 => (sample.line(random), ""),
                5 => (sample.line(random), &donor.text[donor.line(random)]),
                6 => {
                    let start = sample.line(random).start;
                    (start..start, &donor.text[donor.line(random)])
                }
                _ => sample.swap(random),
            };
            (Span { start: range.start as u32, end: range.end as u32, ..word }, text.to_owned())
        })
        .collect();
    jueju_frontend::source::edited(&sample.text, edits.iter().collect())
}

fn assert_in_source(sources: &Sources, span: Span) {
    assert!(
        sources[span.file].text.get(span.start as usize..span.end as usize).is_some(),
        "{span:?} is no piece of its file"
    );
}

/// Gives whether the program parses, and whether it is accepted.
fn exercise(program: &str, mut random: fastrand::Rng) -> (bool, bool) {
    let inputs = || vec![Input { path: "例.jue".into(), bytes: program.into() }];
    let analysis = Analysis::new(inputs(), &mut NoPackages, "x86_64-linux");
    for diagnostic in analysis.diagnostics() {
        let edits = diagnostic.fixes.iter().flat_map(|fix| &fix.edits).map(|(span, _)| *span);
        let places = diagnostic.related.iter().map(|(span, _)| *span).chain(edits).chain([diagnostic.span]);
        places.for_each(|span| assert_in_source(analysis.sources(), span));
    }
    let (file, source) = analysis.sources().iter().next_back().expect("the program has a file");
    let offset = source.text.floor_char_boundary(random.usize(..source.text.len())) as u32;
    analysis.highlights(file);
    analysis.hover(file, offset);
    assert_in_source(analysis.sources(), analysis.completions(file, offset).typed);

    let errors = || analysis.diagnostics().iter().filter(|diagnostic| diagnostic.is_error());
    let parses = errors().all(|error| error.code > "E0199");
    if parses && random.u8(..4) == 0 {
        assert_formatting_is_safe(inputs());
    }
    (parses, errors().next().is_none())
}

#[test]
fn no_mutant_breaks_the_frontend() {
    on_large_stack(|| {
        let seeds = env::var("FUZZ_SEEDS").unwrap_or(QUICK_SEEDS.into());
        let (first, end) = seeds
            .split_once("..")
            .and_then(|(first, end)| first.parse().ok().zip(end.parse().ok()))
            .expect("FUZZ_SEEDS is FIRST..END");
        let samples = samples();
        let (mut parsed, mut accepted, mut failures) = (0, 0, Vec::new());
        for seed in first..end {
            let mut random = fastrand::Rng::with_seed(seed);
            let program = mutant(&samples, &mut random);
            match catch_unwind(|| exercise(&program, random)) {
                Ok((parses, is_accepted)) => {
                    (parsed, accepted) = (parsed + u64::from(parses), accepted + u64::from(is_accepted))
                }
                Err(_) => {
                    let path = format!("{}/mutant-{seed}.jue", env!("CARGO_TARGET_TMPDIR"));
                    fs::write(&path, program).expect("the scratch folder is writable");
                    eprintln!("saved as {path}");
                    failures.push(seed);
                }
            }
        }
        println!(
            "{} mutants: {parsed} parsed, {accepted} accepted, {} failures",
            end - first,
            failures.len()
        );
        assert!(failures.is_empty(), "seeds {failures:?}");
    });
}
