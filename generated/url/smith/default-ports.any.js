// META: global=window,dedicatedworker
// META: title=default-ports
// DO NOT EDIT! wptsmith generated this file from yaml/general/url.yaml.
// See https://url.spec.whatwg.org/#default-port

test(t => {
  assert_equals(new URL('ftp://a.test:21/').port, '', "new URL('ftp://a.test:21/').port === ''");
}, "ftp with port 21");

test(t => {
  assert_equals(new URL('ftp://a.test:80/').port, '80', "new URL('ftp://a.test:80/').port === '80'");
}, "ftp with port 80");

test(t => {
  assert_equals(new URL('ftp://a.test:443/').port, '443', "new URL('ftp://a.test:443/').port === '443'");
}, "ftp with port 443");

test(t => {
  assert_equals(new URL('http://a.test:21/').port, '21', "new URL('http://a.test:21/').port === '21'");
}, "http with port 21");

test(t => {
  assert_equals(new URL('http://a.test:80/').port, '', "new URL('http://a.test:80/').port === ''");
}, "http with port 80");

test(t => {
  assert_equals(new URL('http://a.test:443/').port, '443', "new URL('http://a.test:443/').port === '443'");
}, "http with port 443");

test(t => {
  assert_equals(new URL('https://a.test:21/').port, '21', "new URL('https://a.test:21/').port === '21'");
}, "https with port 21");

test(t => {
  assert_equals(new URL('https://a.test:80/').port, '80', "new URL('https://a.test:80/').port === '80'");
}, "https with port 80");

test(t => {
  assert_equals(new URL('https://a.test:443/').port, '', "new URL('https://a.test:443/').port === ''");
}, "https with port 443");

test(t => {
  assert_equals(new URL('ws://a.test:21/').port, '21', "new URL('ws://a.test:21/').port === '21'");
}, "ws with port 21");

test(t => {
  assert_equals(new URL('ws://a.test:80/').port, '', "new URL('ws://a.test:80/').port === ''");
}, "ws with port 80");

test(t => {
  assert_equals(new URL('ws://a.test:443/').port, '443', "new URL('ws://a.test:443/').port === '443'");
}, "ws with port 443");

test(t => {
  assert_equals(new URL('wss://a.test:21/').port, '21', "new URL('wss://a.test:21/').port === '21'");
}, "wss with port 21");

test(t => {
  assert_equals(new URL('wss://a.test:80/').port, '80', "new URL('wss://a.test:80/').port === '80'");
}, "wss with port 80");

test(t => {
  assert_equals(new URL('wss://a.test:443/').port, '', "new URL('wss://a.test:443/').port === ''");
}, "wss with port 443");
