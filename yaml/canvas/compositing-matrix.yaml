# Every combination of the states that take part in compositing: 3 draw calls x 2 alphas
# x 26 operators x shadow x filter x transform x opacity, for 3 canvas types.
#
# All edges lie on pixel boundaries and nothing is blurred, so a browser and Cairo
# may differ only in how they round 8-bit colours.

- name: 2d.smith.composite.matrix
  desc: Each operator composites the shadow and then the filtered shape, as the drawing model says.
  size: [72, 48]
  grid_width: 9
  # With a shadow, a pixel is composited and rounded twice; color-dodge magnifies the first error.
  fuzzy: maxDifference=0-{{ 6 if shadow else 3 }}; totalPixels=0-40000
  code: |
    ctx.fillStyle = '#36c';
    ctx.fillRect(4, 0, 64, 18);
    ctx.fillStyle = '#c939';
    ctx.fillRect(4, 18, 64, 12);
    ctx.globalCompositeOperation = '{{ grid_variant_name }}';
    {% if alpha != 1 %}
    ctx.globalAlpha = {{ alpha }};
    {% endif %}
    {% if shadow %}
    ctx.shadowColor = '#396c';
    ctx.shadowOffsetX = 12;
    ctx.shadowOffsetY = 4;
    {% endif %}
    {% if filtered %}
    ctx.filter = 'drop-shadow(-10px 4px 0 #639c)';
    {% endif %}
    {% if transformed %}
    ctx.setTransform(0, 1, -1, 0, 64, -15);
    {% endif %}
    {{ draw }}
  cairo_reference: |
    def fill(color, *box):
        cr.set_source_rgba(*color)
        cr.rectangle(*box)
        cr.fill()

    # A layer covers the whole canvas, so an operator also acts outside the shape.
    def composite(layer):
        cr.set_source(layer)
        cr.set_operator(cairo.OPERATOR_{{ operator }})
        cr.paint()
    {% if opaque %}
        # An opaque canvas takes the premultiplied colour and keeps its alpha of 1.
        cr.set_operator(cairo.OPERATOR_DEST_OVER)
        fill((0, 0, 0, 1), 0, 0, 72, 48)
    {% endif %}
        cr.set_operator(cairo.OPERATOR_OVER)

    {% if opaque %}
    fill((0, 0, 0, 1), 0, 0, 72, 48)
    {% endif %}
    fill((0.2, 0.4, 0.8, 1), 4, 0, 64, 18)
    fill((0.8, 0.6, 0.2, 0.6), 4, 18, 64, 12)

    # globalAlpha comes before the filter. No offset follows the transform.
    x, y, width, height = {{ (30, 15, 26, 18) if transformed else (30, 8, 18, 26) }}
    cr.push_group()
    {% if filtered %}
    fill((0.4, 0.2, 0.6, 0.8 * {{ alpha }}), x - 10, y + 4, width, height)
    {% endif %}
    fill((0.6, 0.2, 0.4, {{ alpha }}), x, y, width, height)
    shape = cr.pop_group()

    {% if shadow %}
    cr.push_group()
    cr.translate(12, 4)
    cr.set_source_rgba(0.2, 0.6, 0.4, 0.8)
    cr.mask(shape)
    cr.identity_matrix()
    composite(cr.pop_group())
    {% endif %}
    composite(shape)
  make_image: |-
    const image = new OffscreenCanvas(18, 26), pen = image.getContext('2d');
    pen.fillStyle = '#936';
    pen.fillRect(0, 0, 18, 26);
  variants_layout:
    [single_file, multi_files, multi_files, multi_files, multi_files, multi_files, multi_files]
  variants:
  - copy: {operator: SOURCE}
    source-over: {operator: OVER}
    source-in: {operator: IN}
    source-out: {operator: OUT}
    source-atop: {operator: ATOP}
    destination-over: {operator: DEST_OVER}
    destination-in: {operator: DEST_IN}
    destination-out: {operator: DEST_OUT}
    destination-atop: {operator: DEST_ATOP}
    xor: {operator: XOR}
    lighter: {operator: ADD}
    multiply: {operator: MULTIPLY}
    screen: {operator: SCREEN}
    overlay: {operator: OVERLAY}
    darken: {operator: DARKEN}
    lighten: {operator: LIGHTEN}
    color-dodge: {operator: COLOR_DODGE}
    color-burn: {operator: COLOR_BURN}
    hard-light: {operator: HARD_LIGHT}
    soft-light: {operator: SOFT_LIGHT}
    difference: {operator: DIFFERENCE}
    exclusion: {operator: EXCLUSION}
    hue: {operator: HSL_HUE}
    saturation: {operator: HSL_SATURATION}
    color: {operator: HSL_COLOR}
    luminosity: {operator: HSL_LUMINOSITY}
  - rect:
      draw: |-
        ctx.fillStyle = '#936';
        ctx.fillRect(30, 8, 18, 26);
    image:
      draw: |-
        {{ make_image }}
        ctx.drawImage(image, 30, 8);
    pattern:
      draw: |-
        {{ make_image }}
        ctx.fillStyle = ctx.createPattern(image, 'repeat');
        ctx.fillRect(30, 8, 18, 26);
  - solid: {alpha: 1}
    faded: {alpha: 0.6}
  - no-shadow: {shadow: false}
    shadow: {shadow: true}
  - no-filter: {filtered: false}
    filter: {filtered: true}
  - upright: {transformed: false}
    rotated: {transformed: true}
  - transparent: {opaque: false}
    opaque: {opaque: true, attributes: '{alpha: false}'}
