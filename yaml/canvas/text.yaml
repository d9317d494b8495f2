# Text. The glyphs of SmithBlocks are boxes, in an em of 0.8 above the baseline and 0.2 below:
# X fills the em, A the part above, D the part below, and H is the left half of X, half as wide.

- &blocks
  name: 2d.smith.text.glyph-boxes
  desc: Glyphs follow each other from the anchor, on the alphabetic baseline.
  fonts: [/html/canvas/resources/wptsmith/SmithBlocks.ttf]
  test_type: sync
  code: |
    ctx.font = '40px SmithBlocks';
    ctx.fillText('AD', 10, 35);
    @assert pixel 30,20 == 0,0,0,255;
    @assert pixel 30,39 == 0,0,0,0;
    @assert pixel 70,20 == 0,0,0,0;
    @assert pixel 70,39 == 0,0,0,255;

- <<: *blocks
  name: 2d.smith.text.width
  desc: "{{ text | tojson }} is {{ width }} pixels wide."
  code: |
    ctx.font = '20px SmithBlocks';
    {% if spacing is defined %}
    ctx.{{ variant_name }} = '{{ spacing }}';
    {% endif %}
    assert_approx_equals(ctx.measureText({{ text | tojson }}).width, {{ width }}, 0.01);
  variants_layout: [single_file]
  variants:
  - empty: {text: '', width: 0}
    advances: {text: XHX, width: 50}
    spaces-kept: {text: ' X  ', width: 80}
    line-feed-is-space: {text: "X\nX\tX", width: 100}
    letterSpacing: {text: XXX, spacing: 2px, width: 66}
    wordSpacing: {text: X X, spacing: 0.5em, width: 70}

- <<: *blocks
  name: 2d.smith.text.metrics
  desc: The font's box comes from the font, and the actual box from the glyphs.
  code: |
    ctx.font = '50px SmithBlocks';
    const metrics = ctx.measureText('A');
    {% for key, value in boxes.items() %}
    assert_approx_equals(metrics.{{ key }}, {{ value }}, 1, '{{ key }}');
    {% endfor %}
  boxes:
    fontBoundingBoxAscent: 40
    fontBoundingBoxDescent: 10
    actualBoundingBoxAscent: 40
    actualBoundingBoxDescent: 0
    actualBoundingBoxRight: 50

- <<: *blocks
  name: 2d.smith.text.align
  desc: textAlign and direction decide on which side of the anchor the text lies.
  # Only start and end depend on the direction.
  enabled: "{{ variant_names[0] == 'ltr' or variant_names[1] in ['start', 'end'] }}"
  canvas_types: [HtmlCanvas, Worker]
  code: |
    {% set left = lefts[variant_names[0]] %}
    ctx.font = '40px SmithBlocks';
    ctx.direction = '{{ variant_names[0] }}';
    ctx.textAlign = '{{ variant_names[1] }}';
    ctx.fillText('X', 50, 37);
    @assert pixel {{ left - 3 }},25 == 0,0,0,0;
    @assert pixel {{ left + 3 }},25 == 0,0,0,255;
    @assert pixel {{ left + 43 }},25 == 0,0,0,0;
  variants:
  - {ltr: , rtl: }
  - start: {lefts: {ltr: 50, rtl: 10}}
    end: {lefts: {ltr: 10, rtl: 50}}
    center: {lefts: {ltr: 30, rtl: 30}}
    right: {lefts: {ltr: 10, rtl: 10}}

- <<: *blocks
  name: 2d.smith.text.baseline
  desc: With textBaseline "{{ variant_name }}", the em starts {{ rise }} pixels above the anchor.
  size: [60, 100]
  code: |
    ctx.font = '40px SmithBlocks';
    ctx.textBaseline = '{{ variant_name }}';
    ctx.fillText('X', 10, 50);
    @assert pixel 30,{{ 47 - rise }} == 0,0,0,0;
    @assert pixel 30,{{ 52 - rise }} == 0,0,0,255;
  variants_layout: [single_file]
  variants:
  - {top: {rise: 0}, middle: {rise: 20}, alphabetic: {rise: 32}, bottom: {rise: 40}}

- <<: *blocks
  name: 2d.smith.text.inherits-direction
  desc: By default, text runs in the direction of the element.
  canvas_types: [HtmlCanvas]
  canvas: dir="rtl"
  code: |
    ctx.font = '40px SmithBlocks';
    ctx.fillText('X', 50, 37);
    @assert pixel 30,25 == 0,0,0,255;
    @assert pixel 70,25 == 0,0,0,0;

- <<: *blocks
  name: 2d.smith.text.max-width
  desc: Text is squeezed into maxWidth, and left out if that is not positive.
  code: |
    ctx.font = '40px SmithBlocks';
    ctx.fillText('XXXX', 0, 37, 60);
    ctx.fillText('X', 70, 37, -1);
    @assert pixel 52,32 == 0,0,0,255;
    @assert pixel 63,32 == 0,0,0,0;
    @assert pixel 69,32 == 0,0,0,0;
    @assert pixel 80,32 == 0,0,0,0;

- <<: *blocks
  name: 2d.smith.text.outline
  desc: strokeText() draws the outline of a glyph and leaves its inside empty.
  code: |
    ctx.font = '40px SmithBlocks';
    ctx.lineWidth = 6;
    ctx.strokeText('X', 30, 37);
    @assert pixel 30,25 == 0,0,0,255;
    @assert pixel 50,25 == 0,0,0,0;

- <<: *blocks
  name: 2d.smith.text.font-only-in-canvas
  desc: A font that no element uses can be loaded and measured.
  canvas_types: [HtmlCanvas, OffscreenCanvas]
  font_unused_in_dom: true
  test_type: promise
  code: |
    @assert !document.fonts.check('20px SmithBlocks');
    await document.fonts.load('20px SmithBlocks');
    ctx.font = '20px SmithBlocks';
    assert_approx_equals(ctx.measureText('HHH').width, 30, 0.01);

- name: 2d.smith.text.covers-canvas
  desc: A glyph that is larger than the canvas covers it with the fill colour.
  fonts: [/html/canvas/resources/wptsmith/SmithBlocks.ttf]
  code: |
    ctx.font = '120px SmithBlocks';
    ctx.fillStyle = 'lime';
    ctx.fillText('X', -10, 60);
  img_reference: /html/canvas/resources/wptsmith/green.png

- name: 2d.smith.text.font-serialization
  desc: The font "{{ input }}" reads back as "{{ output }}".
  test_type: sync
  code: |
    ctx.font = '{{ input }}';
    @assert ctx.font === '{{ output }}';
  variants_layout: [single_file]
  variants:
  - line-height: {input: 12px/3 serif, output: 12px serif}
    points: {input: 18pt serif, output: 24px serif}
    normals: {input: normal normal 9px cursive, output: 9px cursive}
    order: {input: bold italic 9px serif, output: italic bold 9px serif}

- name: 2d.smith.text.relative-size
  desc: A size in ems is measured against {{ 'the element' if canvas_type == 'HtmlCanvas' else '10 pixels' }}.
  canvas: 'style="font-size: 7px"'
  code: |
    ctx.font = '3em serif';
    @assert ctx.font === '{{ 21 if canvas_type == 'HtmlCanvas' else 30 }}px serif';
