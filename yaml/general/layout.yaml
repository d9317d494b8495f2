# yaml-language-server: $schema=../../docs/general.schema.json

format: 2
directory: css/smith-layout
data:
  sides: [top, right, bottom, left]
  # Where three items of 20px start in 120px, by `justify-content`.
  offsets:
    flex-start: [0, 20, 40]
    flex-end: [60, 80, 100]
    center: [30, 50, 70]
    space-between: [0, 50, 100]
    space-around: [10, 50, 90]
    space-evenly: [15, 50, 85]
  # The physical side of each logical one, for `direction: ltr`.
  writing_modes:
    horizontal-tb: {block-start: top, block-end: bottom, inline-start: left, inline-end: right}
    vertical-rl: {block-start: right, block-end: left, inline-start: top, inline-end: bottom}
    vertical-lr: {block-start: left, block-end: right, inline-start: top, inline-end: bottom}
  opposite: {top: bottom, bottom: top, left: right, right: left}
data_files:
  tracks: data/grid-tracks.yaml
  units: data/absolute-units.csv

geometry: &geometry |
  const byId = id => document.getElementById(id);
  const rect = id => byId(id).getBoundingClientRect();

tests:

- name: justify-content-{{ direction }}-{{ '%03d' | format(serial) }}
  desc: '`justify-content: {{ value }}` spreads the items of a {{ direction }}.'
  help: https://drafts.csswg.org/css-flexbox-1/#justify-content-property
  variants:
  - direction in ['row', 'row-reverse', 'column']
  - value, starts in offsets.items()
  serial_by: direction
  let:
    edge: "{'row': 'left', 'row-reverse': 'right', 'column': 'top'}[direction]"
    colors: "['navy', 'teal', 'orange']"
  style: |
    .box { position: relative; width: 120px; height: 120px; background: silver; }
    .box > div { width: 20px; height: 20px; }
  html: |
    <div class="box" style="display: flex; flex-direction: {{ direction }}; justify-content: {{ value }}">
    {% for color in colors %}
      <div style="background: {{ color }}"></div>
    {% endfor %}
    </div>
  reference: |
    <div class="box">
    {% for start in starts %}
      <div style="position: absolute; {{ edge }}: {{ start }}px; background: {{ colors[loop.index0] }}"></div>
    {% endfor %}
    </div>

- name: flex-factors
  desc: 'Factors of {{ first }} and {{ second }} share out the free space.'
  help: https://drafts.csswg.org/css-flexbox-1/#resolve-flexible-lengths
  variants:
  - first in [0.25, 0.5, 1, 2, 5]
  - second in [0, 0.25, 1, 3] if second != first
  variants_layout: [single_file, single_file]
  let:
    # Factors that sum to less than 1 take only that part of the space.
    share: 600 / [first + second, 1] | max
  html: '<div style="display: flex; width: 600px"><div id="a"></div><div id="b"></div></div>'
  setup: *geometry
  code: |
    byId('a').style.flex = '{{ first }} 0 0px';
    byId('b').style.flex = '{{ second }} 0 0px';
    assert_approx_equals(rect('a').width, {{ (first * share) | round(3) }}, 0.1, 'first item');
    assert_approx_equals(rect('b').width, {{ (second * share) | round(3) }}, 0.1, 'second item');

- name: grid-track-sizes
  desc: '{{ track.columns }}, with a gap of {{ track.gap }}px'
  help: https://drafts.csswg.org/css-grid-2/#algo-track-sizing
  variants: [track in tracks]
  variants_layout: [single_file]
  html: '<div id="grid" style="display: grid; width: 300px"></div>'
  setup: *geometry
  code: |
    const grid = byId('grid');
    grid.style.gridTemplateColumns = '{{ track.columns }}';
    grid.style.columnGap = '{{ track.gap }}px';
    @assert getComputedStyle(grid).gridTemplateColumns === '{{ track.sizes | join('px ') }}px';

- name: margin-collapse
  desc: 'Margins of {{ above }}px and {{ below }}px in a {{ variant_name }} container'
  help: https://drafts.csswg.org/css2/#collapsing-margins
  variants:
  - block: {display: block, let: {gap: '[above, below, 0] | max + [above, below, 0] | min'}}
    flex: {display: 'flex; flex-direction: column', let: {gap: above + below}}
  - above in [-15, 0, 10, 30]
  - below in [-5, 0, 20]
  variants_layout: [multi_files, single_file, single_file]
  style: '#a, #b { height: 50px; }'
  html: '<div style="display: {{ display }}"><div id="a"></div><div id="b"></div></div>'
  setup: *geometry
  code: |
    byId('a').style.marginBottom = '{{ above }}px';
    byId('b').style.marginTop = '{{ below }}px';
    @assert rect('b').top - rect('a').bottom === {{ gap }};

- name: logical-borders-{{ mode }}-{{ direction }}
  desc: Each logical border is on its physical side.
  help: https://drafts.csswg.org/css-logical-1/#border-properties
  variants:
  - mode in writing_modes
  - direction in ['ltr', 'rtl']
  - logical, usual in writing_modes[mode].items()
  variants_layout: [multi_files, multi_files, single_file]
  let:
    side: opposite[usual] if direction == 'rtl' and logical.startswith('inline') else usual
  style: '.box { width: 40px; height: 40px; margin: 5px; background: silver; }'
  test_style: '.box { writing-mode: {{ mode }}; direction: {{ direction }}; }'
  lint: {allow: [needless-test-style]}  # `horizontal-tb` with `ltr` is the initial state.
  html: '<div class="box" style="border-{{ logical }}: 10px solid navy"></div>'
  reference: '<div class="box" style="border-{{ side }}: 10px solid navy"></div>'

- name: inset-stretch-{{ '%03d' | format(serial) }}
  desc: 'With all insets set, an automatic size fills what the {{ one }} and {{ other }} margins leave.'
  help: https://drafts.csswg.org/css-position-3/#abspos-auto-size
  variants:
  - one in sides
  - other in sides[one_index + 1:]
  style: '.frame { position: relative; width: 100px; height: 100px; background: red; }'
  html: |
    <div class="frame">
      <div style="position: absolute; inset: 0; {{ one }}: -10px; margin-{{ one }}: 10px;
                  {{ other }}: 20px; margin-{{ other }}: -20px; background: green"></div>
    </div>
  reference: '<div class="frame" style="background: green"></div>'

- name: box-sizing
  desc: '{{ sizing }}, {{ property }}, padding of {{ padding }}px'
  help: https://drafts.csswg.org/css-sizing-3/#box-sizing
  variants:
  - sizing in ['content-box', 'border-box']
  - property in ['width', 'max-width']
  - padding in [0, 10, 60]
  variants_layout: [single_file, single_file, single_file]
  let:
    edges: 2 * (padding + 5)
    outer: "100 + edges if sizing == 'content-box' else [100, edges] | max"
  html: '<div id="box"></div>'
  setup: *geometry
  code: |
    byId('box').style = 'box-sizing: {{ sizing }}; {{ property }}: 100px; padding: {{ padding }}px; border: 5px solid';
    @assert rect('box').width === {{ outer }};

- name: aspect-ratio
  desc: 'A ratio of {{ wide }} / {{ high }} gives the {{ other }} from the {{ given }}.'
  help: https://drafts.csswg.org/css-sizing-4/#aspect-ratio
  variants:
  - wide, high in [(1, 1), (2, 1), (3, 4)]
  - from-width: {given: width, other: height, let: {size: 120 * high // wide}}
    from-height: {given: height, other: width, let: {size: 120 * wide // high}}
  variants_layout: [single_file, single_file]
  html: '<div id="box"></div>'
  setup: *geometry
  code: |
    byId('box').style = 'float: left; aspect-ratio: {{ wide }} / {{ high }}; {{ given }}: 120px';
    @assert rect('box').{{ other }} === {{ size }};

- name: absolute-units
  desc: '{{ row.per_inch }}{{ row.unit }} is one inch.'
  help: https://drafts.csswg.org/css-values-4/#absolute-lengths
  variants: [row in units]
  variants_layout: [single_file]
  html: '<div id="box"></div>'
  setup: *geometry
  code: |
    byId('box').style = 'width: {{ row.per_inch }}{{ row.unit }}';
    assert_approx_equals(rect('box').width, 96, 0.05);

- name: order-changes
  desc: A flex item is painted at its new place after `order` changes.
  help: https://drafts.csswg.org/css-flexbox-1/#order-property
  test_type: promise
  style: '.row { display: flex; } .row > div { width: 50px; height: 50px; }'
  html: '<div class="row"><div id="first" style="background: navy"></div><div style="background: orange"></div></div>'
  code: |
    await new Promise(resolve => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    document.getElementById('first').style.order = 1;
  reference: '<div class="row"><div style="background: orange"></div><div style="background: navy"></div></div>'
  mismatch: '<div class="row"><div style="background: navy"></div><div style="background: orange"></div></div>'

- name: huge-lengths-{{ display }}
  desc: Lengths at the limit of layout do not crash a {{ display }} container.
  help: https://drafts.csswg.org/css-values-4/#numeric-ranges
  crash: true
  variants: ["display in ['flex', 'grid', 'table']"]
  html: |
    <div style="display: {{ display }}; gap: 1e30px; border-spacing: 1e30px">
      <div style="margin: -1e30px; padding: 1e30%">a</div><div style="width: calc(infinity * 1px)">b</div>
    </div>
