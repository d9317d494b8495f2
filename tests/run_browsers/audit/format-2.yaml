# An arrow marks each line at which the audit must report, and names the finding.

format: 2
tests:
- name: own-subtests
  script: window
  test_type: none
  setup: |
    function checkAll(items) {
      for (const item of items) {
        assert_true(item.isConnected); // <- unreached-assertion
      }
    }
  code: |
    test(() => assert_equals(document.title, 'own-subtests'), 'sound');
    test(() => checkAll([]), 'empty');

- name: queries
  variants:
  - count in [1, 2]
  variants_layout: [query]
  code: |
    @assert {{ count }} > 0;
    if ({{ count }} > 1) {
      @assert location.search !== '';
    }

- name: drawing
  svg: true
  test_style: 'rect { fill: black }' # <- needless-test-style
  html: <rect width="9" height="9"/>
  reference: <path d="M0 0h9v9H0z"/>

- name: sound-nothing
  html: <p hidden>a</p>
  reference: {url: 'about:blank'}
