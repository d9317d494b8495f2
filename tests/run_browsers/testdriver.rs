//! The actions of testdriver.js.

use crate::common::Sandbox;
use crate::support::*;

const ACTIONS: &str = r#"
<input id=field><iframe id=frame style="margin: 40px; border: 7px solid"></iframe><script>
const driver = test_driver_internal;
const next = (target, type) => new Promise(resolve => target.addEventListener(type, resolve));
promise_test(async () => {
  await next(window, 'load');
  const clicked = next(frame.contentWindow, 'click');
  await driver.click(frame.contentDocument.body, {x: 20, y: 30});
  const {isTrusted, clientX, clientY} = await clicked;
  assert_array_equals([isTrusted, clientX, clientY], [true, 20, 30]);
}, 'click');
promise_test(async () => {
  field.value = '>';
  await driver.send_keys(field, 'aB!x\uE003');
  assert_equals(field.value, '>aB!');
}, 'keys');
promise_test(async () => {
  const pressed = next(field, 'mousedown');
  await driver.action_sequence([
    {type: 'key', id: 'k', actions: [{type: 'keyDown', value: '\uE008'}]},
    {type: 'pointer', id: 'p', actions: [
      {type: 'pointerMove', origin: field, x: 0, y: 0}, {type: 'pointerDown', button: 0}, {type: 'pointerUp', button: 0}]},
  ], null);
  assert_true((await pressed).shiftKey);
}, 'actions');
promise_test(async () => {
  await driver.set_permission({descriptor: {name: 'geolocation'}, state: 'granted'}, null);
  assert_equals((await navigator.permissions.query({name: 'geolocation'})).state, 'granted');
}, 'permissions');
promise_test(async () => {
  document.cookie = 'a=b';
  assert_equals((await driver.get_named_cookie('a', null)).value, 'b');
  await driver.delete_all_cookies(null);
  assert_array_equals(await driver.get_all_cookies(null), []);
}, 'cookies');
</script>"#;

/// Its testdriver.js has only the object that a runner fills in.
fn root() -> Sandbox {
    let sandbox = wpt_root();
    sandbox.write(
        "resources/testdriver.js",
        "window.test_driver_internal = {};",
    );
    let head = format!("{HARNESS}<script src=/resources/testdriver.js></script>");
    sandbox.write("a.https.html", format!("{head}{ACTIONS}"));
    let other = "<script>promise_test(() => test_driver_internal.bidi.log.on());</script>";
    sandbox.write("b.html", head + other);
    sandbox
}

fn check(sandbox: &Sandbox, browser: &str) {
    let ran = run(
        sandbox,
        &[".", browser, "-j1", "--timeout-multiplier=6", PATIENT],
    );
    ran.expect(0)
        .says("1 passed, 1 skipped (5 subtests")
        .says("needs testdriver.js's bidi.log.on()");
}

#[test]
fn acts_in_chromium() {
    let _turn = browser_turn();
    check(&root(), "-bchromium");
}

#[test]
fn acts_in_firefox() {
    let _turn = browser_turn();
    check(&root(), "-bfirefox");
}

#[test]
fn acts_through_webdriver() {
    let _turn = browser_turn();
    let sandbox = root();
    let (_driver, port) = chromedriver(&sandbox);
    check(&sandbox, &format!("--webdriver=http://127.0.0.1:{port}"));
}
