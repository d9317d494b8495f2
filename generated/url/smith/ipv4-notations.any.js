// META: global=window,dedicatedworker
// META: title=ipv4-notations
// DO NOT EDIT! wptsmith generated this file from yaml/general/url.yaml.
// See https://url.spec.whatwg.org/#concept-ipv4-parser

test(t => {
  assert_equals(new URL('http://3221225985/').hostname, '192.0.2.1', "new URL('http://3221225985/').hostname === '192.0.2.1'");
}, "3221225985 is 192.0.2.1.");

test(t => {
  assert_equals(new URL('http://0xC0000201/').hostname, '192.0.2.1', "new URL('http://0xC0000201/').hostname === '192.0.2.1'");
}, "0xC0000201 is 192.0.2.1.");

test(t => {
  assert_equals(new URL('http://0300.00.02.01/').hostname, '192.0.2.1', "new URL('http://0300.00.02.01/').hostname === '192.0.2.1'");
}, "0300.00.02.01 is 192.0.2.1.");

test(t => {
  assert_equals(new URL('http://192.0.513/').hostname, '192.0.2.1', "new URL('http://192.0.513/').hostname === '192.0.2.1'");
}, "192.0.513 is 192.0.2.1.");

test(t => {
  assert_equals(new URL('http://192.0.2.1./').hostname, '192.0.2.1', "new URL('http://192.0.2.1./').hostname === '192.0.2.1'");
}, "192.0.2.1. is 192.0.2.1.");

test(t => {
  assert_equals(new URL('http://3405804031/').hostname, '203.0.113.255', "new URL('http://3405804031/').hostname === '203.0.113.255'");
}, "3405804031 is 203.0.113.255.");

test(t => {
  assert_equals(new URL('http://0xCB0071FF/').hostname, '203.0.113.255', "new URL('http://0xCB0071FF/').hostname === '203.0.113.255'");
}, "0xCB0071FF is 203.0.113.255.");

test(t => {
  assert_equals(new URL('http://0313.00.0161.0377/').hostname, '203.0.113.255', "new URL('http://0313.00.0161.0377/').hostname === '203.0.113.255'");
}, "0313.00.0161.0377 is 203.0.113.255.");

test(t => {
  assert_equals(new URL('http://203.0.29183/').hostname, '203.0.113.255', "new URL('http://203.0.29183/').hostname === '203.0.113.255'");
}, "203.0.29183 is 203.0.113.255.");

test(t => {
  assert_equals(new URL('http://203.0.113.255./').hostname, '203.0.113.255', "new URL('http://203.0.113.255./').hostname === '203.0.113.255'");
}, "203.0.113.255. is 203.0.113.255.");
