# The current transformation matrix.

- name: 2d.smith.transform.matrix
  desc: "{{ calls | join(' then ') }} gives the matrix {{ matrix }}."
  test_type: sync
  code: |
    {% for call in calls %}
    ctx.{{ call }};
    {% endfor %}
    const {a, b, c, d, e, f} = ctx.getTransform();
    assert_array_approx_equals([a, b, c, d, e, f], {{ matrix }}, 1e-5);
  variants_layout: [single_file]
  variants:
  - scale-first: {calls: ['scale(2, 3)', 'translate(5, 7)'], matrix: [2, 0, 0, 3, 10, 21]}
    translate-first: {calls: ['translate(5, 7)', 'scale(2, 3)'], matrix: [2, 0, 0, 3, 5, 7]}
    clockwise: {calls: [rotate(Math.PI / 2)], matrix: [0, 1, -1, 0, 0, 0]}
    multiply:
      calls: ['transform(1, 2, 3, 4, 5, 6)', 'transform(0, 1, 1, 0, 1, 1)']
      matrix: [3, 4, 1, 2, 9, 12]
    replace: {calls: ['scale(9, 9)', 'setTransform(1, 2, 3, 4, 5, 6)'], matrix: [1, 2, 3, 4, 5, 6]}
    dictionary: {calls: ['setTransform({m22: 4, e: 8})'], matrix: [1, 0, 0, 4, 8, 0]}
    no-argument: {calls: [rotate(2), setTransform()], matrix: [1, 0, 0, 1, 0, 0]}
    reset: {calls: ['translate(1, 1)', resetTransform()], matrix: [1, 0, 0, 1, 0, 0]}

- name: 2d.smith.transform.not-finite
  desc: A call with an infinite or NaN argument leaves the matrix as it was.
  test_type: sync
  code: |
    ctx.translate(3, 4);
    @nonfinite ctx.scale(<2 NaN Infinity>, <2 -Infinity>);
    @nonfinite ctx.rotate(<1 NaN Infinity>);
    @nonfinite ctx.setTransform(<2 NaN>, <0>, <0>, <2>, <0 Infinity>, <0 NaN>);
    const {a, b, c, d, e, f} = ctx.getTransform();
    assert_array_equals([a, b, c, d, e, f], [1, 0, 0, 1, 3, 4]);

- name: 2d.smith.transform.contradiction
  desc: setTransform() refuses a dictionary whose two names for one entry disagree.
  test_type: sync
  code: |
    {% for short, long in {'a': 'm11', 'b': 'm12', 'c': 'm21', 'd': 'm22', 'e': 'm41', 'f': 'm42'}.items() %}
    @assert throws TypeError ctx.setTransform({ {{- short }}: 2, {{ long }}: 3});
    {% endfor %}
    @assert ctx.getTransform().isIdentity;

- name: 2d.smith.transform.copy
  desc: getTransform() returns a copy that is tied to nothing.
  code: |
    const matrix = ctx.getTransform();
    @assert ctx.getTransform() !== matrix;
    matrix.e = 9;
    ctx.translate(0, 5);
    @assert ctx.getTransform().e === 0;
    @assert matrix.f === 0;

- name: 2d.smith.transform.singular
  desc: Nothing is drawn under a matrix that flattens the plane, and drawing resumes without it.
  code: |
    ctx.scale(1, 0);
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 40,0 == 0,0,0,0;
    ctx.resetTransform();
    ctx.fillStyle = 'lime';
    ctx.fillRect(0, 0, 100, 50);
    _assertGreen(ctx, 100, 50);
  expected: green

- name: 2d.smith.transform.path-keeps-points
  desc: Each point of the default path is transformed when it is added.
  code: |
    for (const [x, y] of [[10, 10], [80, 0], [0, 30], [-80, 0]]) {
      ctx.translate(x, y);
      ctx.lineTo(0, 0);
    }
    ctx.scale(5, 5);
    ctx.fill();
  reference: |
    ctx.fillRect(10, 10, 80, 30);

- name: 2d.smith.transform.pen
  desc: The line width is scaled by the matrix at the time of stroke().
  code: |
    ctx.rect(20, 10, 60, 30);
    ctx.scale(10, 2);
    ctx.stroke();
  reference: |
    ctx.fillRect(15, 9, 70, 32);
    ctx.clearRect(25, 11, 50, 28);

- name: 2d.smith.transform.symmetries
  desc: The eight symmetries of a square move a flag as they do in Cairo.
  size: [60, 60]
  code: |
    ctx.translate(30, 30);
    ctx.rotate({{ turns }} * Math.PI / 2);
    ctx.scale({{ mirror }}, 1);
    ctx.fillStyle = 'navy';
    ctx.fillRect(-4, -24, 4, 48);
    ctx.fillStyle = 'orange';
    ctx.fillRect(0, -24, 20, 14);
  cairo_reference: |
    cr.translate(30, 30)
    cr.rotate(math.radians({{ turns * 90 }}))
    cr.scale({{ mirror }}, 1)
    for color, box in [((0, 0, 128), (-4, -24, 4, 48)), ((255, 165, 0), (0, -24, 20, 14))]:
        cr.set_source_rgb(*[channel / 255 for channel in color])
        cr.rectangle(*box)
        cr.fill()
  variants_layout: [single_file, single_file]
  variants:
  - {north: {turns: 0}, east: {turns: 1}, south: {turns: 2}, west: {turns: 3}}
  - {plain: {mirror: 1}, mirrored: {mirror: -1}}
