use std::collections::BTreeMap;

use crate::common::{DEFINITIONS, ELEMENT, Sandbox};

const YAML: &str = "- name: 2d.x\n  desc: naïve 日本\n  code: |\n    f(1, \\\n    2);\n    @assert throws TypeError g();\n";
const INPUTS: [(&str, &str); 5] = [
    (DEFINITIONS, YAML),
    ("yaml/canvas/name2dir.yaml", "# é\n2d: t\n"),
    (
        "templates/canvas/testharness_element.html",
        "é\n{% if desc %}\n{{ desc }}\n{% endif %}\n{{ code }}\n",
    ),
    (
        "yaml/fetch/a.yml",
        "cases:\n- template_axes:\n    t.html: [{word: é}]\n",
    ),
    (
        "templates/fetch/t.html",
        "[% provenance %]\n[% subtests[0].word %]\n",
    ),
];

fn output_when_saved(save: impl Fn(&str) -> Vec<u8>) -> BTreeMap<String, Vec<u8>> {
    let sandbox = Sandbox::empty();
    INPUTS
        .iter()
        .for_each(|(name, text)| sandbox.write(name, save(text)));
    sandbox.generate();
    sandbox.files("generated")
}

#[test]
fn every_input_reads_the_same_however_it_is_saved() {
    let clean = output_when_saved(|text| text.into());
    assert!(
        String::from_utf8_lossy(&clean["html/canvas/element/t/2d.x.html"])
            .starts_with("é\nnaïve 日本\nf(1, 2);\n")
    );
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    assert!(clean == output_when_saved(|text| format!("\u{FEFF}{text}").into()));
    assert!(clean == output_when_saved(|text| text.replace('\n', "\r\n").into()));
    assert!(clean == output_when_saved(|text| text.replace('\n', "\r").into()));
    assert!(
        clean
            == output_when_saved(|text| utf16(
                &format!("\u{FEFF}{}", text.replace('\n', "\r\n")),
                u16::to_le_bytes
            ))
    );
    assert!(clean == output_when_saved(|text| utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes)));
    assert!(clean == output_when_saved(|text| utf16(text, u16::to_le_bytes)));
    assert!(clean == output_when_saved(|text| utf16(text, u16::to_be_bytes)));
}

#[test]
fn subfolders_are_read_and_litter_is_not() {
    let sandbox = Sandbox::project("");
    sandbox.write(
        "yaml/canvas/deep/er/more.YML",
        "---\n- {name: 2d.deep, code: x}\n...\n",
    );
    sandbox.write("yaml/canvas/comments.yaml", "# Later.\n---\n");
    for litter in [
        "case.yaml~",
        ".case.yaml.swp",
        "#case.yaml#",
        "._case.yaml",
        "case.yaml.orig",
        "README.md",
        ".git/x.yaml",
    ] {
        sandbox.write(&format!("yaml/canvas/{litter}"), b"\0\xFF{");
        sandbox.write(&format!("templates/canvas/{litter}"), b"\0\xFF{");
    }
    for litter in ["4913", "a.js.save", "a.js___jb_tmp___"] {
        sandbox.write(&format!("templates/canvas/resources/{litter}"), "");
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink("someone@host.42", sandbox.path("yaml/canvas/.#case.yaml")).unwrap();
    assert_eq!(sandbox.generate().stderr, "");
    assert_eq!(sandbox.names(ELEMENT), ["2d.deep.html"]);
    let resources = sandbox.names("generated/html/canvas/resources/wptsmith");
    assert!(
        !resources
            .iter()
            .any(|name| name == "4913" || name.starts_with("a.js")),
        "{resources:?}"
    );
}

#[test]
fn variants_are_named_as_written() {
    let sandbox = Sandbox::project(
        "- {name: 2d.x, code: x, variants: [{010: , 1.0: , 1: , off: , null: , '1 px': }]}",
    );
    sandbox.generate();
    let names =
        ["010", "1 px", "1.0", "1", "null", "off"].map(|variant| format!("2d.x.{variant}.html"));
    assert_eq!(sandbox.names(ELEMENT), names);
}

#[test]
fn an_empty_project_says_so() {
    let sandbox = Sandbox::project("");
    sandbox.generate().says("No tests are defined");
    assert!(!sandbox.has("generated"));
}
