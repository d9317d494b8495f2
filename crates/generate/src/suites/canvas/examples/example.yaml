# yaml-language-server: $schema=../../canvas.schema.json
#
# Each definition gives a test for a <canvas> element, an OffscreenCanvas and a worker.

- name: 2d.example.fill
  desc: fillRect() paints inside its rectangle and nowhere else.
  code: |
    ctx.fillStyle = '#0f0';
    ctx.fillRect(0, 0, 50, 50);
    @assert pixel 25,25 == 0,255,0,255;
    @assert pixel 75,25 == 0,0,0,0;

# Each variant gives tests of its own, and Jinja fills in its parameters.
- name: 2d.example.color
  desc: fillStyle reads {{ color }} back as {{ serialized }}.
  code: |
    ctx.fillStyle = '{{ color }}';
    @assert ctx.fillStyle === '{{ serialized }}';
  variants:
  - keyword: {color: teal, serialized: '#008080'}
    short-hex: {color: '#0f0', serialized: '#00ff00'}

# With a reference, the test passes if both draw the same picture.
- name: 2d.example.translate
  desc: translate() moves what is drawn after it.
  code: |
    ctx.translate(30, 10);
    ctx.fillRect(0, 0, 40, 30);
  reference: |
    ctx.fillRect(30, 10, 40, 30);
