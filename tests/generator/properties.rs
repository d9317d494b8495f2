use std::collections::BTreeSet;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use wptsmith::Generator;

use crate::common::{ELEMENT, Sandbox, seeded};

fn generate(code: &str) -> Result<String, wptsmith::Diagnostics> {
    let sandbox = Sandbox::project(&format!(
        "- {{name: 2d.x, canvas_types: [HtmlCanvas], code: {code:?}}}"
    ));
    sandbox.write("templates/canvas/testharness_element.html", "{{ code }}");
    Generator::open(sandbox.root())?.generate()?;
    Ok(sandbox.read(&format!("{ELEMENT}/2d.x.html")))
}

const PIECES: &[&str] = &[
    "@assert ",
    "@nonfinite ",
    "pixel ",
    "throws ",
    "TypeError ",
    "@",
    " === ",
    " =~ ",
    " == ",
    "==~",
    "+/-",
    ";",
    "\n",
    "\\",
    "\\-",
    "f(",
    ")",
    "<0 a>",
    "<",
    ">",
    ", ",
    "1,2",
    "[i]",
    "é",
    "\"",
    " ",
    " @moz-todo",
];

proptest! {
    #![proptest_config(seeded(48))]

    /// Each combination appears once, in the file of its `multi_files` names, with the earliest dimension fastest.
    #[test]
    fn variants_cover_the_product_in_order(dimensions in vec((1..4_usize, any::<bool>()), 1..5)) {
        let names = |(at, (size, _)): (usize, &(usize, bool))| (0..*size).map(|index| format!("d{at}v{index}")).collect_vec();
        let names = dimensions.iter().enumerate().map(names).collect_vec();
        let variants = names.iter().map(|names| format!("{{{}}}", names.iter().map(|name| format!("{name}: {{last: {name}}}")).join(", ")));
        let layout = dimensions.iter().map(|(_, shares)| if *shares { "single_file" } else { "multi_files" });
        let yaml = format!(
            "- {{name: 2d, canvas_types: [HtmlCanvas], code: '{{{{ variant_name }}}}={{{{ last }}}} ', variants: [{}], variants_layout: [{}]}}",
            variants.format(", "), layout.format(", "),
        );
        let sandbox = Sandbox::project(&yaml).with_templates("{{ code }}", "{% for v in variants %}{{ v.code }}{% endfor %}");
        Generator::open(sandbox.root()).unwrap().generate().unwrap();

        let mut expected = std::collections::BTreeMap::<String, Vec<u8>>::new();
        for mut choice in names.iter().rev().multi_cartesian_product() {
            choice.reverse();
            let in_name = choice.iter().zip(&dimensions).filter(|(_, (_, shares))| !shares).map(|(name, _)| format!(".{name}")).join("");
            let cell = format!("{}={} ", choice.iter().join("."), choice.last().unwrap());
            expected.entry(format!("2d{in_name}.html")).or_default().extend(cell.bytes());
        }
        prop_assert_eq!(sandbox.files(ELEMENT), expected);
    }

    #[test]
    fn nonfinite_gives_each_bad_value_and_each_set_once(bad_counts in vec(0..3_usize, 1..6)) {
        let arguments = bad_counts.iter().map(|&count| format!("<ok{}>", (0..count).map(|index| format!(" bad{index}")).join("")));
        let text = generate(&format!("@nonfinite f({});", arguments.format(", "))).unwrap();
        let with_bad = bad_counts.iter().filter(|&&count| count > 0).count();
        let sets = (1 << with_bad) - 1 - with_bad;
        prop_assert_eq!(text.lines().count(), bad_counts.iter().sum::<usize>() + sets);
        prop_assert_eq!(text.lines().collect::<BTreeSet<_>>().len(), text.lines().count());
        prop_assert!(text.lines().all(|call| call.contains("bad") && call.split(", ").count() == bad_counts.len()));
    }

    /// JSON reads these string literals as JavaScript does.
    #[test]
    fn the_quoted_copy_of_an_operand_reads_back(operand in r#"[a-c"'\\.(+é][a-c"'\\.(+ é]{0,12}"#) {
        let text = generate(&format!("@assert {operand};")).unwrap();
        let literal = text.strip_prefix(&format!("_assert({operand}, ")).unwrap().strip_suffix(");").unwrap();
        prop_assert_eq!(serde_json::from_str::<String>(literal).unwrap(), operand);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_mix_of_macro_pieces_expands_or_is_a_located_error(pieces in vec(proptest::sample::select(PIECES), 0..14)) {
        let code = pieces.concat();
        match generate(&code) {
            Ok(text) if !code.contains(['@', '\\']) => prop_assert_eq!(text, code),
            Ok(text) => prop_assert!(!text.starts_with("@assert "), "{text}"),
            Err(errors) => {
                prop_assert!(code.contains('@'));
                prop_assert!(errors.iter().all(|error| matches!(error.location(), Some((_, 1, 51..)))), "{errors}");
            }
        }
    }
}
