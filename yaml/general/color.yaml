# yaml-language-server: $schema=../../docs/general.schema.json

format: 2
directory: css/smith-color
data:
  primaries: {0: [255, 0, 0], 60: [255, 255, 0], 120: [0, 255, 0], 180: [0, 255, 255], 240: [0, 0, 255], 300: [255, 0, 255]}
data_files:
  invalid: data/invalid-colors.txt

computed: &computed |
  function computed(value) {
    document.body.style.color = '';
    document.body.style.color = value;
    return getComputedStyle(document.body).color;
  }

tests:

- name: hex-notation
  desc: '#{{ digits }}'
  help: https://drafts.csswg.org/css-color-4/#hex-notation
  variants: ["digits in ['f80', 'F80f', '1234', '0a1B2c', '0a1b2c33', '00000000']"]
  variants_layout: [single_file]
  let:
    is_short: digits | length <= 4
    channels: digits | batch(1 if is_short else 2) | map('join') | map('int', base=16) | list
    scale: 17 if is_short else 1
    alpha: (channels[3] * scale / 255) | round(3) if channels | length == 4 else 1
  code: |
    const [red, green, blue, alpha = 1] = computed('#{{ digits }}').match(/[\d.]+/g).map(Number);
    assert_array_equals([red, green, blue], {{ channels[:3] }}.map(channel => channel * {{ scale }}));
    assert_approx_equals(alpha, {{ alpha }}, 0.005, 'alpha');
  setup: *computed

- name: hue
  desc: '{{ notation }} at {{ hue + 360 * turns }} degrees'
  help: https://drafts.csswg.org/css-color-4/#hue-syntax
  variants:
  - hsl: {notation: hsl, rest: 100% 50%}
    hwb: {notation: hwb, rest: 0% 0%}
  - hue, rgb in primaries.items()
  - turns in [-1, 0, 2]
  variants_layout: [multi_files, single_file, single_file]
  setup: *computed
  code: |
    @assert computed('{{ notation }}({{ hue + 360 * turns }} {{ rest }})') === 'rgb({{ rgb | join(', ') }})';
    @assert computed('{{ notation }}({{ (hue + 360 * turns) / 360 }}turn {{ rest }})') === 'rgb({{ rgb | join(', ') }})';

- name: rgb-clamping
  desc: 'A channel of {{ given }} becomes {{ clamped }}.'
  help: https://drafts.csswg.org/css-color-4/#rgb-functions
  variants:
  - given, clamped in [('-1', 0), ('256', 255), ('1e9', 255), ('-5%', 0), ('20%', 51), ('120%', 255), ('calc(infinity)', 255)]
  variants_layout: [single_file]
  setup: *computed
  code: |
    @assert computed('rgb(1 {{ given }} 3)') === 'rgb(1, {{ clamped }}, 3)';

- name: invalid
  desc: '{{ value }} is no colour.'
  help: https://drafts.csswg.org/css-color-4/#color-syntax
  variants: [value in invalid]
  variants_layout: [single_file]
  code: |
    @assert CSS.supports('color', 'rgb(1 2 3)');
    @assert CSS.supports('color', {{ value | tojson }}) === false;

- name: green-{{ '%03d' | format(serial) }}
  desc: '{{ color }} is green.'
  help: https://drafts.csswg.org/css-color-4/#color-syntax
  variants:
  - legacy:
      colors: ['hsl(120 100% 25.1%)', 'hwb(120 0% 49.8%)']
    modern:
      colors: ['color(srgb 0 0.502 0)', 'color(srgb-linear 0 0.21586 0)', 'lab(46.2775 -47.5621 48.5837)']
      fuzzy: maxDifference=0-1; totalPixels=0-10000
  - color in colors
  append_variants_to_name: false
  style: 'div { width: 100px; height: 100px; }'
  html: '<div style="background: red; background: {{ color }}"></div>'
  reference: '<div style="background: #008000"></div>'

- name: color-mix-weights
  desc: 'Red at {{ first }}% and blue at {{ second }}%'
  help: https://drafts.csswg.org/css-color-5/#color-mix-percent-norm
  variants:
  - first in [0, 20, 50, 100]
  - second in [0, 30, 100]
  variants_layout: [single_file, single_file]
  let:
    total: first + second
    # Two weights of zero have no settled result.
    enabled: total > 0
  setup: *computed
  code: |
    const mixed = computed('color-mix(in srgb, red {{ first }}%, blue {{ second }}%)');
    const [red, green, blue, alpha = 1] = mixed.match(/[\d.]+/g).map(Number);
    assert_array_approx_equals([red, green, blue, alpha],
                               [{{ first / total }}, 0, {{ second / total }}, {{ [total, 100] | min / 100 }}], 0.005);

- name: currentcolor-{{ property }}
  desc: '`currentcolor` in {{ property }} is inherited as a keyword, and takes the child''s colour.'
  help: https://drafts.csswg.org/css-color-4/#resolving-other-colors
  variants:
  - property, shape in shapes.items()
  shapes:
    background-color: 'width: 100px; height: 100px'
    border-color: 'width: 0; border: 50px solid'
    outline-color: 'width: 100px; height: 100px; outline: 50px solid; outline-offset: -50px'
  html: |
    <div style="width: 100px; color: red; {{ property }}: currentcolor">
      <div style="color: green; {{ shape }}; {{ property }}: inherit"></div>
    </div>
  reference: '<div style="width: 100px; height: 100px; background: green"></div>'

- name: faint-alpha
  desc: A colour with a small alpha is still painted.
  help: https://drafts.csswg.org/css-color-4/#transparency
  html: '<div style="width: 100px; height: 100px; background: rgb(0 0 0 / 2%)"></div>'
  mismatch: '<div style="width: 100px; height: 100px"></div>'
