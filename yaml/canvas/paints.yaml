# Gradients and patterns.

- name: 2d.smith.gradient.ramp
  desc: A {{ variant_name }} gradient from black to white is a quarter, then three quarters, white.
  test_type: sync
  size: [101, 101]
  code: |
    const gradient = ctx.create{{ variant_name | capitalize }}Gradient({{ geometry | join(', ') }});
    gradient.addColorStop(0, 'black');
    gradient.addColorStop(1, 'white');
    ctx.fillStyle = gradient;
    ctx.fillRect(0, 0, 101, 101);
    @assert pixel {{ points[0] }} ==~ 64,64,64,255 +/- 3;
    @assert pixel {{ points[1] }} ==~ 191,191,191,255 +/- 3;
  variants_layout: [single_file]
  variants:
  - linear: {geometry: [0.5, 0, 100.5, 0], points: ['25,9', '75,9']}
    radial: {geometry: [50.5, 50.5, 0, 50.5, 50.5, 40], points: ['60,50', '50,20']}
    conic: {geometry: [0, 50.5, 50.5], points: ['50,90', '50,10']}

- name: 2d.smith.gradient.hard-stops
  desc: Two stops at one offset make a sharp edge, and the end colours carry on outward.
  bands: [navy, teal, gold, tomato]
  code: |
    const gradient = ctx.createLinearGradient(10, 0, 90, 0);
    {% for color in bands %}
    gradient.addColorStop({{ loop.index0 / loop.length }}, '{{ color }}');
    gradient.addColorStop({{ loop.index / loop.length }}, '{{ color }}');
    {% endfor %}
    ctx.fillStyle = gradient;
    ctx.fillRect(0, 0, 100, 50);
  reference: |
    {% for color in bands %}
    ctx.fillStyle = '{{ color }}';
    ctx.fillRect({{ 0 if loop.first else 10 + 20 * loop.index0 }}, 0, 100, 50);
    {% endfor %}

- name: 2d.smith.gradient.like-cairo
  desc: Stops that are added out of order are interpolated in order.
  fuzzy: maxDifference=0-1; totalPixels=0-5000
  stops: [[1, [0, 0, 255]], [0, [255, 0, 0]], [0.4, [255, 255, 0]]]
  code: |
    const gradient = ctx.createLinearGradient(0, 0, 100, 50);
    {% for offset, color in stops %}
    gradient.addColorStop({{ offset }}, 'rgb({{ color | join(' ') }})');
    {% endfor %}
    ctx.fillStyle = gradient;
    ctx.fillRect(0, 0, 100, 50);
  cairo_reference: |
    gradient = cairo.LinearGradient(0, 0, 100, 50)
    for offset, (r, g, b) in sorted({{ stops }}):
        gradient.add_color_stop_rgb(offset, r / 255, g / 255, b / 255)
    cr.set_source(gradient)
    cr.paint()

- name: 2d.smith.gradient.not-premultiplied
  desc: The colour of a transparent stop tints the way to it.
  code: |
    const gradient = ctx.createLinearGradient(0.5, 0, 100.5, 0);
    gradient.addColorStop(0, 'rgb(255 0 0 / 0)');
    gradient.addColorStop(1, 'blue');
    ctx.fillStyle = gradient;
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 50,25 ==~ 128,0,128,128 +/- 4;

- name: 2d.smith.gradient.ring
  desc: A radial gradient has its first colour inside the inner circle and its last beyond the outer.
  code: |
    const gradient = ctx.createRadialGradient(50, 25, 10, 50, 25, 20);
    gradient.addColorStop(0, 'yellow');
    gradient.addColorStop(1, 'blue');
    ctx.fillStyle = gradient;
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 53,27 ==~ 255,255,0,255;
    @assert pixel 5,5 ==~ 0,0,255,255;
  expected: |
    size 100 50
    gradient = cairo.RadialGradient(50, 25, 10, 50, 25, 20)
    gradient.add_color_stop_rgb(0, 1, 1, 0)
    gradient.add_color_stop_rgb(1, 0, 0, 1)
    cr.set_source(gradient)
    cr.paint()

- name: 2d.smith.gradient.bad-numbers
  desc: Numbers that are not finite are a TypeError; those out of range are an IndexSizeError.
  test_type: sync
  code: |
    @nonfinite @assert throws TypeError ctx.createConicGradient(<0 NaN Infinity>, <0 NaN>, <0 -Infinity>);
    @assert throws INDEX_SIZE_ERR ctx.createRadialGradient(0, 0, 1, \-
                                                           0, 0, -1);
    const gradient = ctx.createConicGradient(0, 0, 0);
    @assert throws TypeError gradient.addColorStop(NaN, 'red');
    @assert throws INDEX_SIZE_ERR gradient.addColorStop(1.001, \
    'red');

- name: 2d.smith.gradient.follows-matrix
  desc: A gradient is placed by the matrix at the time of painting.
  code: |
    const gradient = ctx.createLinearGradient(0, 0, 2, 0);
    gradient.addColorStop(0, 'red');
    gradient.addColorStop(1, 'lime');
    ctx.fillStyle = gradient;
    ctx.rect(0, 0, 100, 50);
    ctx.translate(-10, 0);
    ctx.fill();
    _assertGreen(ctx, 100, 50);
  expected: green

- name: 2d.smith.pattern.repetition
  desc: A pattern repeats along the axes that it was made for.
  size: [60, 60]
  # Red and lime above, blue and yellow below, ten pixels each.
  tile: &tile |-
    const tile = new OffscreenCanvas(20, 20);
    const pen = tile.getContext('2d');
    ['red', 'lime', 'blue', 'yellow'].forEach((color, i) => {
      pen.fillStyle = color;
      pen.fillRect(i % 2 * 10, (i >> 1) * 10, 10, 10);
    });
  code: |
    {{ tile }}
    ctx.fillStyle = ctx.createPattern(tile, {{ repetition }});
    ctx.fillRect(0, 0, 60, 60);
  html_reference: |
    <div style="height: 100%; background: url(/html/canvas/resources/wptsmith/quadrants.png) {{ css }}"></div>
  repetition: "'{{ variant_name }}'"
  css: '{{ variant_name }}'
  variants_layout: [single_file]
  variants:
  - repeat:
    repeat-x:
    repeat-y:
    no-repeat:
    empty: {repetition: "''", css: repeat}
    'null': {repetition: 'null', css: repeat}

- name: 2d.smith.pattern.bad-repetition
  desc: A repetition must be spelled exactly.
  code: |
    for (const repetition of ['repeat-xy', 'No-Repeat', ' repeat', 'round']) {
      @assert throws SYNTAX_ERR ctx.createPattern(canvas, repetition);
    }

- name: 2d.smith.pattern.snapshot
  desc: A pattern keeps the pixels that its source had when it was made.
  tile: *tile
  code: |
    {{ tile }}
    ctx.fillStyle = ctx.createPattern(tile, 'repeat');
    tile.width = 1;
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 35,25 == 0,255,0,255;

- name: 2d.smith.pattern.two-matrices
  desc: A pattern's own matrix applies before the context's.
  tile: *tile
  code: |
    {{ tile }}
    const pattern = ctx.createPattern(tile, 'no-repeat');
    pattern.setTransform({e: 20});
    ctx.fillStyle = pattern;
    ctx.scale(2, 2);
    ctx.fillRect(0, 0, 50, 25);
    @assert pixel 30,10 == 0,0,0,0;
    @assert pixel 50,10 == 255,0,0,255;
    @assert pixel 70,30 == 255,255,0,255;

- name: 2d.smith.pattern.stroke
  desc: A stroke shows the pattern from the origin of the canvas, not from its own start.
  tile: *tile
  code: |
    {{ tile }}
    ctx.strokeStyle = ctx.createPattern(tile, 'repeat');
    ctx.lineWidth = 10;
    ctx.stroke(new Path2D('M15 20H85'));
  cairo_reference: |
    tile = cairo.ImageSurface(cairo.FORMAT_ARGB32, 20, 20)
    pen = cairo.Context(tile)
    for i, color in enumerate([(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0)]):
        pen.set_source_rgb(*color)
        pen.rectangle(i % 2 * 10, i // 2 * 10, 10, 10)
        pen.fill()
    pattern = cairo.SurfacePattern(tile)
    pattern.set_extend(cairo.EXTEND_REPEAT)
    cr.set_source(pattern)
    cr.rectangle(15, 15, 70, 10)
    cr.fill()
