//! Formatting changes no tree, loses no comment, and changes nothing the second time.

use jueju_frontend::format::format;
use jueju_frontend::syntax::{Input, NoPackages, Syntax};

use crate::{files_under, on_large_stack, read};

/// The tree and the comments of each file, with every position left out.
fn trees(inputs: Vec<Input>) -> Vec<String> {
    let syntax = Syntax::parse_recording(inputs, &mut NoPackages, &mut Vec::new());
    let given = syntax.files.iter().filter(|file| syntax.given.contains(&file.id));
    let shown = given.map(|file| {
        let comments = syntax.recordings[&file.id]
            .comments
            .iter()
            .map(|&comment| syntax.sources[file.id].slice(comment));
        let tree = format!("{file:?}");
        let mut pieces = tree.split_inclusive(": ");
        let first = pieces.next().unwrap_or_default();
        let mut shown = String::from(first);
        for piece in pieces {
            let is_position = shown.ends_with("start: ") || shown.ends_with("end: ");
            shown += if is_position {
                piece.trim_start_matches(|digit: char| digit.is_ascii_digit())
            } else {
                piece
            };
        }
        shown + &comments.collect::<String>()
    });
    shown.collect()
}

fn copy(inputs: &[Input]) -> Vec<Input> {
    inputs.iter().map(|input| Input { path: input.path.clone(), bytes: input.bytes.clone() }).collect()
}

fn formatted(inputs: &[Input]) -> Vec<Input> {
    let results = inputs.iter().zip(format(copy(inputs), inputs.len(), &mut NoPackages).files);
    let as_input = |(input, result): (&Input, Result<String, _>)| Input {
        path: input.path.clone(),
        bytes: result.unwrap_or_else(|errors| panic!("{}: {errors:?}", input.path)).into_bytes(),
    };
    results.map(as_input).collect()
}

/// `inputs` must parse. They are formatted together, as the files of one folder are.
pub fn assert_formatting_is_safe(inputs: Vec<Input>) {
    let once = formatted(&inputs);
    for (first, second) in once.iter().zip(formatted(&once)) {
        assert!(first.bytes == second.bytes, "{} changes when it is formatted again", first.path);
    }
    let paths: Vec<String> = inputs.iter().map(|input| input.path.clone()).collect();
    for (path, (before, after)) in paths.iter().zip(trees(inputs).into_iter().zip(trees(once))) {
        assert!(before == after, "formatting changes the tree of {path}");
    }
}

#[test]
fn every_file_of_the_project_keeps_its_tree() {
    on_large_stack(|| {
        for folder in ["lib", "tests", "examples", "bench"] {
            assert_formatting_is_safe(files_under(folder).iter().map(|path| read(path)).collect());
        }
    });
}
