# An arrow marks each line at which the audit must report, and names the finding.

tests:
- name: empty-loop
  html: <ul></ul>
  code: |
    @assert document.querySelector('ul') !== null;
    for (const item of document.querySelectorAll('li')) {
      @assert item.textContent === 'a'; // <- unreached-assertion
    }

- name: scopes
  globals: [window, dedicatedworker, sharedworker]
  test_type: promise
  code: |
    await null;
    @assert new URL('http://a/').port === '';
    if (typeof document === 'undefined') {
      @assert typeof importScripts === 'function';
    }
    if (URL.noSuchMethod) {
      @assert URL.noSuchMethod() === 1; // <- unreached-assertion
    }

- name: variant-without
  variants:
  - count in [0, 1]
  variants_layout: [single_file]
  code: | # <- no-assertion
    for (let index = 0; index < {{ count }}; index++) {
      @assert index === 0;
    }

- name: no-height # <- blank-reftest
  desc: A box is green.
  variants:
  - color in ['green', 'blue']
  variants_layout: [single_file]
  html: '<div style="width: 10px; background: {{ color }}"></div>'
  reference: '<p style="background: {{ color }}"></p>'

- name: sound-text
  html: t
  reference: <span>t</span>

- name: sound-root
  style: 'html { background: green }'
  html: <div></div>
  reference: <p></p>

- name: sound-mismatch
  html: <div></div>
  mismatch: a

- name: initial-value
  test_style: 'p { float: none }' # <- needless-test-style
  html: <p>a</p>
  code: "@assert getComputedStyle(document.querySelector('p')).float === 'none';"

- name: never-applies
  test_style: 'b { color: red }' # <- needless-test-style
  html: <p>a</p>
  reference: <p><span>a</span></p>

- name: sound-style
  test_style: 'p { color: green }'
  html: <p>a</p>
  reference: '<p style="color: green">a</p>'

- name: below-the-screen
  variants:
  - index in range(3)
  variants_layout: [single_file] # <- offscreen-difference
  html: '<div style="height: 400px; background: {{ "red" if index == 2 else "green" }}"></div>'
  reference: '<div style="background: green; height: 400px"></div>'

- name: sound-tall
  html: '<div style="height: 900px; background: green"></div>'
  reference: '<div style="border-top: 900px solid green"></div>'

- name: late
  html: <p id=line>a</p>
  reference: <p>a</p>
  code: |
    line.animate({}, 600000).finished.then(() => line.remove()); // <- late-change
