//! Cairo scripts: their values, pictures, errors and limits.

mod errors;
mod limits;
mod pictures;
mod properties;
mod values;

use wptsmith_drawing::{self as drawing, Image, ScriptError};

/// Draws on a 100×50 surface, with the stack that the generator gives.
fn draw(script: &str) -> Result<Image, ScriptError> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(64 << 20);
        thread
            .spawn_scoped(scope, || drawing::draw(script, 100, 50))
            .unwrap()
            .join()
            .unwrap()
    })
}

#[track_caller]
fn picture(script: &str) -> Image {
    draw(script).unwrap_or_else(|error| {
        panic!(
            "{script}\nfailed at `{}`: {}",
            &script[error.range], error.message
        )
    })
}

/// The scripts of a file, each of which begins with a comment `# --- name`.
fn scripts(file: &str) -> Vec<String> {
    file.split("\n# --- ")
        .skip(1)
        .map(|section| format!("# {section}"))
        .collect()
}

/// The `>>> script` examples of a file, each with the lines after it.
fn examples(file: &str) -> Vec<(String, String)> {
    let split = |example: &str| {
        let example = example.trim_end().replace("\n... ", "\0");
        let (script, outcome) = example.split_once('\n').unwrap();
        (script.replace('\0', "\n"), outcome.to_owned())
    };
    file.split("\n>>> ").skip(1).map(split).collect()
}

#[track_caller]
fn assert_limit(limit: &str, scripts: &[&str]) {
    for script in scripts {
        let start: String = script.chars().take(200).collect();
        let message = draw(script).expect_err(&start).message;
        assert!(
            message.contains("limit") && message.contains(limit),
            "{start}\n{message}"
        );
    }
}
