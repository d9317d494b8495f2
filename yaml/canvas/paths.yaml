# Rectangles, paths, Path2D, clipping and hit testing.

- name: 2d.smith.rect.any-corner
  desc: "{{ file_variant_name }}() covers the same area from whichever corner it starts."
  size: [60, 40]
  background: |
    ctx.fillStyle = 'gold';
    ctx.fillRect(0, 0, 60, 40);
    ctx.fillStyle = 'navy';
    ctx.lineWidth = 4;
  code: |
    {% include 'background' %}
    ctx.{{ file_variant_name }}({{ x }}, {{ y }}, {{ width }}, {{ height }});
  reference: |
    {% include 'background' %}
    ctx.{{ file_variant_name }}(10, 10, 40, 20);
  variants_layout: [multi_files, single_file, single_file]
  variants:
  - {fillRect: , strokeRect: , clearRect: }
  - {left: {x: 10, width: 40}, right: {x: 50, width: -40}}
  - {top: {y: 10, height: 20}, bottom: {y: 30, height: -20}}

- name: 2d.smith.rect.clear-ignores-effects
  desc: clearRect() pays no heed to alpha, operator, shadow or filter, all at once.
  code: |
    ctx.fillStyle = 'lime';
    ctx.fillRect(0, 0, 100, 50);
    Object.assign(ctx, {
      globalAlpha: 0.2,
      globalCompositeOperation: 'lighter',
      shadowColor: 'red',
      shadowOffsetX: 50,
      filter: 'blur(4px)',
    });
    ctx.clearRect(0, 0, 50, 50);
    @assert pixel 49,25 == 0,0,0,0;
    @assert pixel 50,25 == 0,255,0,255;
  expected: |
    size 100 50
    cr.set_source_rgb(0, 1, 0)
    cr.rectangle(50, 0, 50, 50)
    cr.fill()

- name: 2d.smith.rect.flat-stroke
  desc: strokeRect() of no height is a line, and of no size is nothing.
  code: |
    ctx.lineWidth = 10;
    ctx.strokeRect(10, 25, 40, 0);
    ctx.strokeRect(80, 25, 0, 0);
    @assert pixel 30,21 == 0,0,0,255;
    @assert pixel 30,18 == 0,0,0,0;
    @assert pixel 80,25 == 0,0,0,0;

- name: 2d.smith.rect.too-few-arguments
  desc: "{{ variant_name }}() needs four arguments."
  test_type: sync
  code: |
    @assert ctx.{{ variant_name }}.length === 4;
    @assert throws TypeError ctx.{{ variant_name }}(1, 2, 3);
  variants_layout: [single_file]
  variants:
  - {fillRect: , strokeRect: , clearRect: , rect: , roundRect: }

- name: 2d.smith.path.winding
  desc: A square inside another is {{ 'filled' if filled else 'a hole' }}.
  test_type: sync
  filled: "{{ 'yes' if variant_name == 'nonzero.same-way' else '' }}"
  code: |
    ctx.rect(10, 5, 80, 40);
    {% for x, y in corners %}
    ctx.{{ 'moveTo' if loop.first else 'lineTo' }}({{ x }}, {{ y }});
    {% endfor %}
    ctx.fill('{{ variant_names[0] }}');
    @assert pixel 20,25 == 0,0,0,255;
    @assert pixel 50,25 == 0,0,0,{{ 255 if filled else 0 }};
    @assert ctx.isPointInPath(50, 25, '{{ variant_names[0] }}') === {{ 'true' if filled else 'false' }};
  variants_layout: [single_file, single_file]
  variants:
  - {nonzero: , evenodd: }
  - same-way: {corners: [[40, 15], [60, 15], [60, 35], [40, 35]]}
    other-way: {corners: [[40, 15], [40, 35], [60, 35], [60, 15]]}

- name: 2d.smith.path.unknown-rule
  desc: A fill rule outside the enumeration is a TypeError.
  code: |
    @assert throws TypeError ctx.fill('odd');
    @assert throws TypeError ctx.clip(new Path2D(), 'NONZERO');
    @assert throws TypeError ctx.isPointInPath(0, 0, '');

- name: 2d.smith.path.bad-radius
  desc: A negative radius throws, unless another argument is not finite.
  test_type: sync
  code: |
    @assert throws INDEX_SIZE_ERR ctx.arc(0, 0, -1, 0, 1);
    @assert throws INDEX_SIZE_ERR ctx.ellipse(0, 0, 1, -1, 0, 0, 1);
    @assert throws RangeError ctx.roundRect(0, 0, 9, 9, [1, {x: 1, y: -1}]);
    @nonfinite ctx.arc(<0 NaN>, <0 Infinity>, <-1>, <0>, <1 NaN>);

- name: 2d.smith.path.skips-bad-points
  desc: Segments with a coordinate that is not finite are left out of the outline.
  code: |
    ctx.moveTo(10, 10);
    ctx.lineTo(90, 10);
    @nonfinite ctx.moveTo(<50 NaN>, <0 Infinity>);
    ctx.lineTo(90, 40);
    @nonfinite ctx.quadraticCurveTo(<0 NaN>, <0>, <50 -Infinity>, <50>);
    ctx.lineTo(10, 40);
    ctx.fill();
  reference: |
    ctx.fillRect(10, 10, 80, 30);

- name: 2d.smith.path.quarter-arcs
  desc: Angles run clockwise from the positive x axis.
  size: [60, 60]
  test_type: sync
  code: |
    ctx.moveTo(30, 30);
    ctx.arc(30, 30, 25, 0, Math.PI / 2, {{ backwards | tojson }});
    ctx.fill();
    @assert pixel 40,40 == 0,0,0,{{ 0 if backwards else 255 }};
    {% for point in ['20,40', '20,20', '40,20'] %}
    @assert pixel {{ point }} == 0,0,0,{{ 255 if backwards else 0 }};
    {% endfor %}
  expected: |
    size 60 60
    cr.move_to(30, 30)
    cr.{{ 'arc_negative' if backwards else 'arc' }}(30, 30, 25, 0, math.pi / 2)
    cr.fill()
  variants:
  - clockwise: {backwards: false}
    counterclockwise: {backwards: true}

- name: 2d.smith.path.ellipse-rotation
  desc: A quarter turn swaps the radii of an ellipse.
  code: |
    ctx.ellipse(50, 25, 10, 45, Math.PI / 2, 0, 2 * Math.PI);
    @assert ctx.isPointInPath(92, 25);
    @assert !ctx.isPointInPath(50, 38);

- name: 2d.smith.path.curve-midpoint
  desc: A {{ variant_name }} curve passes through the point that its polynomial gives at one half.
  test_type: sync
  code: |
    ctx.moveTo(0, 0);
    ctx.{{ call }};
    ctx.lineWidth = 2;
    @assert ctx.isPointInStroke(50, {{ middle }});
    @assert !ctx.isPointInStroke(50, {{ middle - 3 }});
    @assert !ctx.isPointInStroke(50, {{ middle + 3 }});
  variants_layout: [single_file]
  variants:
  - quadratic: {call: 'quadraticCurveTo(50, 40, 100, 0)', middle: 20}
    cubic: {call: 'bezierCurveTo(0, 40, 100, 40, 100, 0)', middle: 30}

- name: 2d.smith.path.rounded-corner
  desc: arcTo() cuts a corner with a circle that touches both lines.
  code: |
    ctx.moveTo(0, 0);
    ctx.arcTo(100, 0, 100, 50, 40);
    ctx.lineTo(100, 50);
    ctx.lineTo(0, 50);
    ctx.fill();
    @assert pixel 85,14 == 0,0,0,255;
    @assert pixel 91,8 == 0,0,0,0;
  expected: |
    size 100 50
    cr.move_to(0, 0)
    cr.arc(60, 40, 40, -math.pi / 2, 0)
    cr.line_to(100, 50)
    cr.line_to(0, 50)
    cr.fill()

- name: 2d.smith.path.corner-radii
  desc: roundRect() shares out the radii {{ radii }} as border-radius does.
  test_type: sync
  code: |
    ctx.roundRect(0, 0, 100, 50, {{ radii }});
    const corners = [[2, 2], [98, 2], [98, 48], [2, 48]];
    assert_array_equals(corners.map(([x, y]) => !ctx.isPointInPath(x, y)), {{ round | tojson }});
  variants_layout: [single_file]
  variants:
  - one: {radii: [20], round: [yes, yes, yes, yes]}
    two: {radii: [0, 20], round: [no, yes, no, yes]}
    three: {radii: [20, 20, 0], round: [yes, yes, no, yes]}
    four: {radii: [0, 0, 0, 20], round: [no, no, no, yes]}

- name: 2d.smith.path.svg-data
  desc: Path2D reads SVG path data up to its first error.
  size: [60, 40]
  code: |
    ctx.fill(new Path2D('{{ data }}'));
  reference: |
    ctx.fillRect(10, 10, 40, 20);
  variants_layout: [single_file]
  variants:
  - absolute: {data: 'M10,10 L50,10 L50,30 L10,30 Z'}
    relative: {data: m10 10h40v20h-40z}
    implicit: {data: M10 10 50 10 50 30 10 30}
    exponent: {data: M1e1 1e1H5e1V.3e2H10}
    error: {data: 'M10 10H50V30H10Z ! M0 0H9V9H0Z'}

- name: 2d.smith.path.copy
  desc: A Path2D made from another does not follow later changes to it.
  code: |
    const first = new Path2D('M0 0h10v10h-10z');
    const second = new Path2D(first);
    first.rect(20, 0, 10, 10);
    @assert ctx.isPointInPath(second, 5, 5);
    @assert !ctx.isPointInPath(second, 25, 5);
    @assert !ctx.isPointInPath(5, 5);

- name: 2d.smith.path.add-with-matrix
  desc: addPath() transforms the subpaths that it adds.
  code: |
    const step = new Path2D('M0 0h10v10h-10z');
    const stairs = new Path2D();
    for (let i = 0; i < 4; i++) {
      stairs.addPath(step, {d: i + 1, e: 10 + 20 * i});
    }
    ctx.fill(stairs);
  cairo_reference: |
    for i in range(4):
        cr.rectangle(10 + 20 * i, 0, 10, 10 * (i + 1))
    cr.fill()

- name: 2d.smith.path.hit-test-space
  desc: The matrix moves a Path2D, and never the point that is tested.
  code: |
    const box = new Path2D('M0 0h10v10h-10z');
    ctx.translate(60, 0);
    @assert ctx.isPointInPath(box, 65, 5);
    @assert !ctx.isPointInPath(box, 5, 5);

- name: 2d.smith.path.clips-intersect
  desc: A second clip narrows the first, and an even-odd clip can have a hole.
  code: |
    ctx.clip(new Path2D('M10 5h80v40h-80z M30 15h40v20h-40z'), 'evenodd');
    ctx.clip(new Path2D('M0 0h50v50h-50z'));
    ctx.fillStyle = 'teal';
    ctx.fillRect(0, 0, 100, 50);
  html_reference: |
    <div style="margin: 5px 10px; width: 20px; height: 20px;
                border: solid teal; border-width: 10px 0 10px 20px"></div>

- name: 2d.smith.path.empty-clip
  desc: Clipping to a path without area hides all that follows.
  code: |
    ctx.fillStyle = 'lime';
    ctx.fillRect(0, 0, 100, 50);
    ctx.clip(new Path2D('M0 0L100 0'));
    ctx.clearRect(0, 0, 100, 50);
  img_reference: /html/canvas/resources/wptsmith/green.png
