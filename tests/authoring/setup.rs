//! `init`, `schema`, `completions` and `--help`.

use crate::common::Sandbox;

#[test]
fn a_new_project_generates_and_is_clean() {
    let sandbox = Sandbox::empty();
    sandbox
        .run(&["init", "my tests"])
        .expect(0)
        .says("`wptsmith generate --root 'my tests'`");
    for command in [
        &["generate"][..],
        &["check"],
        &["lint", "--strict"],
        &["explain", "2d.example.color.keyword"],
    ] {
        sandbox
            .run(&[command, &["--root", "my tests"]].concat())
            .expect(0);
    }
    assert!(sandbox.has("my tests/generated/html/canvas/element/example/2d.example.fill.html"));
    sandbox.write(
        "my tests/yaml/canvas/mine.yaml",
        "- {name: mine, code: f();}",
    );
    sandbox.run(&["generate", "--root", "my tests"]).expect(0);
    assert!(sandbox.has("my tests/generated/html/canvas/element/other/mine.html"));
    let example = sandbox.read("my tests/yaml/canvas/example.yaml");
    let link = example
        .lines()
        .next()
        .unwrap()
        .strip_prefix("# yaml-language-server: $schema=")
        .unwrap();
    assert_eq!(
        sandbox.read(&format!("my tests/yaml/canvas/{link}")),
        sandbox.run(&["schema"]).stdout
    );
}

#[test]
fn init_writes_nothing_among_files_that_it_would_disturb() {
    for existing in [
        "canvas.schema.json",
        "yaml/canvas/mine.yaml",
        "html/canvas/tools/name2dir.yaml",
        "yaml",
    ] {
        let sandbox = Sandbox::empty();
        sandbox.write(existing, "mine");
        sandbox.run(&["init"]).expect(2);
        assert_eq!(
            sandbox.files(""),
            [(existing.to_owned(), b"mine".to_vec())].into()
        );
    }
}

#[test]
fn the_checked_in_schemas_are_current() {
    let schemas = [
        ("canvas", include_str!("../../docs/canvas.schema.json")),
        ("general", include_str!("../../docs/general.schema.json")),
        ("fetch", include_str!("../../docs/fetch.schema.json")),
    ];
    for (suite, checked_in) in schemas {
        let printed = Sandbox::empty().run(&["schema", suite]).expect(0).stdout;
        assert!(
            printed.lines().eq(checked_in.lines()),
            "run `./wpt schema {suite} > docs/{suite}.schema.json`"
        );
    }
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Sandbox::empty()
            .run(&["completions", shell])
            .expect(0)
            .says("explain")
            .says("list-rules");
    }
}

#[test]
fn every_help_has_an_example() {
    let sandbox = Sandbox::empty();
    let (mut pending, mut seen) = (vec![String::new()], 0);
    while let Some(command) = pending.pop() {
        let words: Vec<&str> = command.split_whitespace().chain(["--help"]).collect();
        let help = sandbox.run(&words).expect(0).stdout;
        let examples = help
            .split_once("\nExample")
            .map_or("", |(_, examples)| examples);
        assert!(
            examples.contains(&format!("wptsmith{command}")),
            "`wptsmith{command} --help` has no example of itself"
        );

        let list = help
            .lines()
            .skip_while(|line| *line != "Commands:")
            .skip(1)
            .take_while(|line| !line.is_empty());
        let names = list.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
        pending.extend(
            names
                .filter(|name| !["", "help"].contains(name))
                .map(|name| format!("{command} {name}")),
        );
        seen += 1;
    }
    assert!(seen > 8, "the list of commands was not understood");
}
