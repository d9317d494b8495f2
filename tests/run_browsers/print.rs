//! Print reftests, with a stand-in for the pdf.js of a checkout.

use crate::common::Sandbox;
use crate::support::*;

/// Draws each page as a square whose shade tells the paper's size, which is all that it reads of a PDF.
const STAND_IN: &str = r"window.pdfjsLib = {getDocument({data}) {
  const sizes = [...data.matchAll(/MediaBox \[ ?0 0 ([\d.]+) ([\d.]+)/g)];
  const getPage = async number => ({
    getViewport: () => ({width: 4, height: 4}),
    render({canvasContext}) {
      const [, width, height] = sizes[number - 1];
      canvasContext.fillStyle = `rgb(${width / 2}, ${height / 2}, 0)`;
      canvasContext.fillRect(0, 0, 4, 4);
      return {promise: Promise.resolve()};
    },
  });
  return {promise: Promise.resolve({numPages: sizes.length, getPage})};
}};";

fn pages(count: usize) -> String {
    "<p style='break-before: page'>x</p>".repeat(count)
}

fn root() -> Sandbox {
    let sandbox = wpt_root();
    sandbox.write("two-ref.html", format!("<!DOCTYPE html>{}", pages(2)));
    let test = |name: &str, relation: &str, head: &str, count| {
        let link = format!("<!DOCTYPE html><link rel={relation} href=two-ref.html>");
        sandbox.write(&format!("{name}-print.html"), link + head + &pages(count));
    };
    let limit = |value| format!("<meta name=reftest-pages content='{value}'>");
    test(
        "usual-paper",
        "match",
        "<style>@page { size: 5in 3in }</style>",
        2,
    );
    test(
        "other-paper",
        "match",
        "<style>@page { size: 4in 3in }</style>",
        2,
    );
    test("longer", "match", "", 3);
    test("longer-mismatch", "mismatch", "", 3);
    test("same-mismatch", "mismatch", "", 2);
    test("range", "match", &limit("2-"), 3);
    test("range-of-reference", "match", &limit("two-ref.html:2"), 1);
    test("range-of-nothing", "match", &limit("other.html:2"), 1);
    sandbox
}

fn check(browser: &str) {
    let sandbox = root();
    sandbox.write("tools/third_party/pdf_js/pdf.js", STAND_IN);
    sandbox.write("tools/third_party/pdf_js/pdf.worker.js", "");
    assert_eq!(
        verdicts_of(&sandbox, &[".", browser]),
        table(&[
            ("/usual-paper-print.html", "PASS"),
            ("/other-paper-print.html", "FAIL"),
            ("/longer-print.html", "FAIL"),
            ("/longer-mismatch-print.html", "PASS"),
            ("/same-mismatch-print.html", "FAIL"),
            ("/range-print.html", "PASS"),
            ("/range-of-reference-print.html", "PASS"),
            ("/range-of-nothing-print.html", "ERROR"),
        ])
    );
}

#[test]
fn chromium_compares_page_by_page() {
    let _turn = browser_turn();
    check("-bchromium");
}

#[test]
fn webdriver_compares_page_by_page() {
    let _turn = browser_turn();
    let sandbox = Sandbox::empty();
    let (_driver, port) = chromedriver(&sandbox);
    check(&format!("--webdriver=http://127.0.0.1:{port}"));
}

#[test]
fn without_a_checkout_there_is_no_verdict() {
    let _turn = browser_turn();
    run(
        &root(),
        &["longer-mismatch-print.html", "-bchromium", PATIENT],
    )
    .says("1 skipped")
    .says("needs WPT's pdf.js");
}
