# Caps, joins and dashes.

- name: 2d.smith.line.cap
  desc: A {{ variant_name }} cap reaches as far as it should.
  test_type: sync
  code: |
    ctx.lineWidth = 30;
    ctx.lineCap = '{{ variant_name }}';
    ctx.stroke(new Path2D('M30 25H70'));
    @assert pixel 50,25 == 0,0,0,255;
    @assert pixel 82,25 == 0,0,0,{{ tip }};
    @assert pixel 83,11 == 0,0,0,{{ corner }};
    @assert pixel 87,25 == 0,0,0,0;
  expected: |
    size 100 50
    cr.set_line_width(30)
    cr.set_line_cap(cairo.LINE_CAP_{{ variant_name | upper }})
    cr.move_to(30, 25)
    cr.line_to(70, 25)
    cr.stroke()
  variants:
  - butt: {tip: 0, corner: 0}
    round: {tip: 255, corner: 0}
    square: {tip: 255, corner: 255}

- name: 2d.smith.line.join
  desc: A {{ variant_name }} join fills as much of a right-angled corner as it should.
  test_type: sync
  code: |
    ctx.lineWidth = 40;
    ctx.lineJoin = '{{ variant_name }}';
    ctx.stroke(new Path2D('M0 25H60V50'));
    @assert pixel 66,18 == 0,0,0,255;
    @assert pixel 72,12 == 0,0,0,{{ middle }};
    @assert pixel 78,6 == 0,0,0,{{ tip }};
  variants_layout: [single_file]
  variants:
  - bevel: {middle: 0, tip: 0}
    round: {middle: 255, tip: 0}
    miter: {middle: 255, tip: 255}

- name: 2d.smith.line.miter-threshold
  desc: A right angle keeps its miter from a limit of the square root of two upward.
  code: |
    const corner = new Path2D('M0 25H60V50');
    ctx.lineWidth = 40;
    ctx.miterLimit = Math.SQRT2 + 0.01;
    @assert ctx.isPointInStroke(corner, 78, 7);
    ctx.miterLimit = Math.SQRT2 - 0.01;
    @assert !ctx.isPointInStroke(corner, 78, 7);

- name: 2d.smith.line.closing-joins
  desc: Coming back to the start leaves a notch there; closePath() joins it.
  code: |
    ctx.lineWidth = 10;
    ctx.stroke(new Path2D('M10 10h30v30h-30v-30'));
    ctx.stroke(new Path2D('M60 10h30v30h-30z'));
  cairo_reference: |
    def frame(x, closed):
        cr.move_to(x, 10)
        for dx, dy in (30, 0), (0, 30), (-30, 0):
            cr.rel_line_to(dx, dy)
        if closed:
            cr.close_path()
        else:
            cr.rel_line_to(0, -30)

    frame(10, closed=False)
    frame(60, closed=True)
    cr.set_line_width(10)
    cr.stroke()

- name: 2d.smith.line.dash-list
  desc: After [9, 9], setLineDash({{ given }}) leaves {{ kept }}.
  test_type: sync
  code: |
    ctx.setLineDash([9, 9]);
    ctx.setLineDash({{ given }});
    assert_array_equals(ctx.getLineDash(), {{ kept }});
  variants_layout: [single_file]
  variants:
  - even: {given: [1, 2.5], kept: [1, 2.5]}
    odd: {given: [1, 2, 3], kept: [1, 2, 3, 1, 2, 3]}
    empty: {given: [], kept: []}
    iterable: {given: "new Set(['4', 5])", kept: [4, 5]}
    negative: {given: [1, -1], kept: [9, 9]}
    not-finite: {given: '[1, NaN]', kept: [9, 9]}

- name: 2d.smith.line.dash-copy
  desc: The dash list is copied on the way in and on the way out.
  code: |
    const dashes = [3, 4];
    ctx.setLineDash(dashes);
    dashes[0] = 30;
    ctx.getLineDash()[1] = 40;
    @assert ctx.getLineDash().join() === '3,4';

- name: 2d.smith.line.dashes
  desc: Dashes, their offset and their caps fall where Cairo puts them.
  size: [120, 20]
  code: |
    ctx.lineWidth = 4;
    ctx.lineCap = '{{ variant_names[1] }}';
    ctx.setLineDash([12, 8, 4, 8]);
    ctx.lineDashOffset = {{ offset }};
    ctx.stroke(new Path2D('M10 10H111'));
  cairo_reference: |
    cr.set_line_width(4)
    cr.set_line_cap(cairo.LINE_CAP_{{ variant_names[1] | upper }})
    cr.set_dash([12, 8, 4, 8], {{ offset }} % 32)
    cr.move_to(10, 10)
    cr.line_to(111, 10)
    cr.stroke()
  variants_layout: [single_file, single_file]
  variants:
  - {none: {offset: 0}, forward: {offset: 5}, backward: {offset: -3}, wrapped: {offset: 70}}
  - {butt: , square: }

- name: 2d.smith.line.dash-restarts
  desc: The dash pattern starts afresh in each subpath.
  code: |
    ctx.lineWidth = 10;
    ctx.setLineDash([20, 10]);
    ctx.stroke(new Path2D('M0 10H45 M0 30H45'));
  html_reference: |
    <svg width="{{ size[0] }}" height="{{ size[1] }}">
    {% for y in (5, 25) %}
      <rect y="{{ y }}" width="20" height="10"/>
      <rect x="30" y="{{ y }}" width="15" height="10"/>
    {% endfor %}
    </svg>

- name: 2d.smith.line.dash-hit-test
  desc: A point in a gap between dashes is not in the stroke.
  code: |
    ctx.lineWidth = 10;
    ctx.setLineDash([20]);
    ctx.moveTo(0, 25);
    ctx.lineTo(100, 25);
    @assert ctx.isPointInStroke(10, 28);
    @assert !ctx.isPointInStroke(30, 28);

- name: 2d.smith.line.crossing
  desc: A translucent stroke is no darker where it crosses itself.
  code: |
    ctx.lineWidth = 10;
    ctx.strokeStyle = 'rgb(0 0 0 / 40%)';
    ctx.stroke(new Path2D('M10 25H90 M50 5V45'));
    @assert pixel 20,25 ==~ 0,0,0,102;
    @assert pixel 50,25 ==~ 0,0,0,102;
