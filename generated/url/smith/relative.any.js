// META: global=window,dedicatedworker
// META: title=relative
// DO NOT EDIT! wptsmith generated this file from yaml/general/url.yaml.
// See https://url.spec.whatwg.org/#concept-basic-url-parser

test(t => {
  assert_equals(new URL("", 'https://user@a.test/one/two?query#hash').href, "https://user@a.test/one/two?query", "new URL(\"\", 'https://user@a.test/one/two?query#hash').href === \"https://user@a.test/one/two?query\"");
}, "Resolving \"\"");

test(t => {
  assert_equals(new URL("#", 'https://user@a.test/one/two?query#hash').href, "https://user@a.test/one/two?query#", "new URL(\"#\", 'https://user@a.test/one/two?query#hash').href === \"https://user@a.test/one/two?query#\"");
}, "Resolving \"#\"");

test(t => {
  assert_equals(new URL("?", 'https://user@a.test/one/two?query#hash').href, "https://user@a.test/one/two?", "new URL(\"?\", 'https://user@a.test/one/two?query#hash').href === \"https://user@a.test/one/two?\"");
}, "Resolving \"?\"");

test(t => {
  assert_equals(new URL("three", 'https://user@a.test/one/two?query#hash').href, "https://user@a.test/one/three", "new URL(\"three\", 'https://user@a.test/one/two?query#hash').href === \"https://user@a.test/one/three\"");
}, "Resolving \"three\"");

test(t => {
  assert_equals(new URL("../../../up", 'https://user@a.test/one/two?query#hash').href, "https://user@a.test/up", "new URL(\"../../../up\", 'https://user@a.test/one/two?query#hash').href === \"https://user@a.test/up\"");
}, "Resolving \"../../../up\"");

test(t => {
  assert_equals(new URL("%2e%2E/up", 'https://user@a.test/one/two?query#hash').href, "https://user@a.test/up", "new URL(\"%2e%2E/up\", 'https://user@a.test/one/two?query#hash').href === \"https://user@a.test/up\"");
}, "Resolving \"%2e%2E/up\"");

test(t => {
  assert_equals(new URL("\\back\\slash", 'https://user@a.test/one/two?query#hash').href, "https://user@a.test/back/slash", "new URL(\"\\\\back\\\\slash\", 'https://user@a.test/one/two?query#hash').href === \"https://user@a.test/back/slash\"");
}, "Resolving \"\\back\\slash\"");

test(t => {
  assert_equals(new URL("//B.test", 'https://user@a.test/one/two?query#hash').href, "https://b.test/", "new URL(\"//B.test\", 'https://user@a.test/one/two?query#hash').href === \"https://b.test/\"");
}, "Resolving \"//B.test\"");

test(t => {
  assert_equals(new URL("https:same", 'https://user@a.test/one/two?query#hash').href, "https://user@a.test/one/same", "new URL(\"https:same\", 'https://user@a.test/one/two?query#hash').href === \"https://user@a.test/one/same\"");
}, "Resolving \"https:same\"");

test(t => {
  assert_equals(new URL("http:other", 'https://user@a.test/one/two?query#hash').href, "http://other/", "new URL(\"http:other\", 'https://user@a.test/one/two?query#hash').href === \"http://other/\"");
}, "Resolving \"http:other\"");

test(t => {
  assert_throws_js(TypeError, function() { new URL("//", 'https://user@a.test/one/two?query#hash'); });
}, "Resolving \"//\"");

test(t => {
  assert_throws_js(TypeError, function() { new URL("//a.test:65536", 'https://user@a.test/one/two?query#hash'); });
}, "Resolving \"//a.test:65536\"");

test(t => {
  assert_throws_js(TypeError, function() { new URL("//[::1", 'https://user@a.test/one/two?query#hash'); });
}, "Resolving \"//[::1\"");
