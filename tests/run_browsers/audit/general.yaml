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
