use std::path::PathBuf;

use wptsmith::{Generator, Suite};

use crate::common::Sandbox;

#[test]
fn check_and_generate_report_the_same_files() {
    let sandbox = Sandbox::project("- {name: 2d.x, code: x, code: y, canvas_types: [Worker]}")
        .with_templates("{{ code }}", "");
    let generator = Generator::open(sandbox.root())
        .unwrap()
        .include([Suite::Canvas])
        .out(sandbox.path("out"));
    let page = PathBuf::from("html/canvas/offscreen/t/2d.x.worker.js");
    assert_eq!(
        generator.check().unwrap().missing,
        std::slice::from_ref(&page)
    );
    assert!(!sandbox.has("out"));

    let report = generator.generate().unwrap();
    assert_eq!(report.missing, std::slice::from_ref(&page));
    assert_eq!(
        report
            .warnings
            .iter()
            .filter(|warning| !warning.is_error())
            .count(),
        1
    );
    assert_eq!(
        sandbox.read("out/html/canvas/offscreen/t/2d.x.worker.js"),
        "y"
    );

    sandbox.write("yaml/canvas/case.yaml", "");
    assert_eq!(
        generator.generate().unwrap().orphans,
        std::slice::from_ref(&page)
    );
    assert_eq!(
        generator.clone().prune(true).generate().unwrap().orphans,
        [page]
    );
    assert!(generator.check().unwrap().orphans.is_empty());
}

#[test]
fn errors_are_located() {
    let sandbox = Sandbox::project("- name: 2d.x\n  code: |\n    é; @assert x\n");
    let errors = Generator::open(sandbox.root())
        .unwrap()
        .generate()
        .unwrap_err();
    let error = errors.iter().next().unwrap();
    let (file, line, column) = error.location().unwrap();
    assert!(file.ends_with("case.yaml") && error.is_error() && error.message().contains("`;`"));
    assert_eq!((line, column), (3, 8));
    assert!(errors.to_string().contains("é; @assert x"));
}

/// What release 0.1.0 offered beyond its methods.
#[test]
fn public_types_keep_their_traits() {
    use std::fmt::{Debug, Display};
    use std::panic::{RefUnwindSafe, UnwindSafe};

    use wptsmith::{Diagnostic, Diagnostics, Report};

    fn shared<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn shown<T: Display>() {}
    fn collected<T: Default + From<Diagnostic> + FromIterator<Diagnostic> + std::error::Error>() {}
    fn chosen<T: Copy + Ord + clap::ValueEnum>() {}
    shared::<(Generator, Report, Diagnostic, Diagnostics, Suite)>();
    shown::<Diagnostic>();
    collected::<Diagnostics>();
    chosen::<Suite>();
    assert_eq!([Suite::Canvas as usize, Suite::Fetch as usize], [0, 1]);
}
