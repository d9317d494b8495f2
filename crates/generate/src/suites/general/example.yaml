# yaml-language-server: $schema=../../general.schema.json
#
# Tests for any part of WPT. They go to generated/example/.

format: 2
directory: example
data:
  lengths: {1in: 96, 3pc: 48, 18pt: 24}
tests:

# `code` gives a testharness test. With `single_file`, each variant is a subtest of one page.
- name: lengths
  desc: '{{ length }} is {{ pixels }} pixels'
  variants:
  - length, pixels in lengths.items()
  variants_layout: [single_file]
  html: <div id="box"></div>
  code: |
    const box = document.getElementById('box');
    box.style.width = '{{ length }}';
    @assert box.offsetWidth === {{ pixels }};

# With `globals`, the code runs in each of those scopes.
- name: url-default-port
  desc: A URL drops the default port of its scheme.
  globals: [window, dedicatedworker]
  code: |
    @assert new URL('https://example.test:443/').port === '';

# `html` and `reference` give a reftest. Here each variant is a test, and all share one reference.
- name: green-{{ serial }}
  desc: '{{ color }} is green.'
  variants:
  - color in ['#008000', 'rgb(0 128 0)']
  style: 'div { width: 100px; height: 100px; }'
  html: '<div style="background: {{ color }}"></div>'
  reference: '<div style="background: green"></div>'
