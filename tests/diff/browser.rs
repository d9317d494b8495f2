//! The HTML report in Chromium, found on `PATH` or by `WPTSMITH_CHROMIUM`.

use std::env;
use std::ffi::OsString;
use std::process::Command;

use super::*;
use crate::common::Ran;

/// Reports what the browser made of the page in its frame.
const PROBE: &str = r#"<!DOCTYPE html>
<meta charset="utf-8">
<iframe src="report.html"></iframe>
<script>
onload = () => {
  const page = frames[0].document;
  /** @param {HTMLImageElement} image */
  const pixel = image => {
    const context = new OffscreenCanvas(100, 50).getContext('2d');
    context.drawImage(image, 0, 0);
    return `${image.alt} ${image.naturalWidth} ${context.getImageData(11, 0, 1, 1).data}`;
  };
  const tags = new Set([...page.body.querySelectorAll('*')].map(element => element.localName));
  const facts = [
    `tags: ${[...tags].sort().join(' ')}.`,
    ...[...page.images].map(pixel),
    `styled: ${getComputedStyle(page.querySelector('ins')).display}`,
    page.body.innerText,
  ];
  const script = page.createElement('script');
  script.textContent = 'window.ran = true';
  page.body.append(script);
  facts.push(`scripts run: ${frames[0].ran === true}`);
  document.body.textContent = facts.join('\n').replaceAll('<', '‹').replaceAll('>', '›').replaceAll('&', '§');
};
</script>
"#;

fn chromium() -> Option<OsString> {
    let folders: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
    let names = [
        "chromium",
        "chromium-browser",
        "google-chrome",
        "google-chrome-stable",
    ];
    let mut paths = names
        .iter()
        .flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
    env::var_os("WPTSMITH_CHROMIUM").or_else(|| paths.find(|path| path.is_file()).map(Into::into))
}

#[cfg(unix)]
fn is_root(sandbox: &Sandbox) -> bool {
    std::os::unix::fs::MetadataExt::uid(&sandbox.root().metadata().unwrap()) == 0
}

#[cfg(not(unix))]
fn is_root(_: &Sandbox) -> bool {
    false
}

#[test]
fn the_page_shows_markup_as_text_and_three_images() {
    let program = chromium().expect("Chromium is needed: install it or set WPTSMITH_CHROMIUM");
    let name = "2d.<img src=x onerror=alert(1)>\"&amp;";
    let desc = "</ins></pre><script>alert(2)</script><u>&lt;<!--";
    let sandbox = project_of(&(definition(name, "Plain.", "x();") + &bar("2d.<s>bar", 10)));
    sandbox.write(
        DEFINITIONS,
        definition(name, desc, "x();") + &bar("2d.<s>bar", 13),
    );
    sandbox.write(
        "yaml/canvas/<em>.yaml",
        definition("2d.<video>", "", "y();"),
    );
    sandbox.write("report.html", sandbox.diff(&["--format", "html"]));
    sandbox.write("probe.html", PROBE);

    let mut browser = Command::new(program);
    browser
        .args([
            "--headless",
            "--disable-gpu",
            "--no-first-run",
            "--allow-file-access-from-files",
            "--dump-dom",
        ])
        .args([
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--no-pings",
        ])
        .arg("--host-resolver-rules=MAP * ~NOTFOUND")
        .args(is_root(&sandbox).then_some("--no-sandbox"))
        .arg(format!(
            "--user-data-dir={}",
            sandbox.path("profile").display()
        ))
        .arg(sandbox.path("probe.html"));
    let as_probed = |text: &str| text.replace('<', "‹").replace('>', "›").replace('&', "§");
    Ran::of(&mut browser)
        .expect(0)
        .says("tags: a article b code del div figcaption figure h1 h2 h3 header img ins li main mark nav p pre section span ul.")
        .says("Before 100 0,0,0,0\nAfter 100 0,255,0,255\nDifference 100 224,0,122,255\nstyled: block")
        .says(&as_probed(name))
        .says(&as_probed(desc))
        .says("yaml/canvas/‹em›.yaml:1")
        .says("scripts run: false");
}
