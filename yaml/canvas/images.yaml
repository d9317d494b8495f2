# drawImage() and its sources. quadrants.png is 20 by 20: red and lime above, blue and yellow below.

- name: 2d.smith.image.source
  desc: drawImage() takes {{ what }}.
  test_type: promise
  url: &quadrants /html/canvas/resources/wptsmith/quadrants.png
  code: |
    const source = {{ source }};
    ctx.drawImage(source, 40, 15);
    @assert pixel 45,20 == 255,0,0,255;
    @assert pixel 55,30 == 255,255,0,255;
    @assert pixel 60,30 == 0,0,0,0;
  variants:
  - img:
      what: an <img> element
      canvas_types: [HtmlCanvas, OffscreenCanvas]
      images: [*quadrants]
      source: document.getElementById('{{ url }}')
    svg-image:
      what: an SVG <image> element
      canvas_types: [HtmlCanvas, OffscreenCanvas]
      svgimages: [*quadrants]
      source: document.getElementById('{{ url }}')
    bitmap:
      what: an ImageBitmap
      source: await createImageBitmap(await (await fetch('{{ url }}')).blob())

- &with-bitmap
  name: 2d.smith.image.crop
  desc: The source rectangle picks the part that is stretched over the destination.
  test_type: promise
  url: *quadrants
  load: |-
    const file = await (await fetch('{{ url }}')).blob();
    const bitmap = await createImageBitmap(file);
  code: |
    {{ load }}
    ctx.drawImage(bitmap, 12, 2, 6, 6, 0, 0, 100, 50);
    _assertGreen(ctx, 100, 50);
    @assert bitmap.width === 20;

- <<: *with-bitmap
  name: 2d.smith.image.negative-size
  desc: A negative width or height moves the rectangle and does not mirror the image.
  code: |
    {{ load }}
    ctx.drawImage(bitmap, 20, 20, -20, -20);
    ctx.drawImage(bitmap, 20, 0, -20, 20, 50, 0, 20, 20);
    @assert pixel 5,5 == 255,0,0,255;
    @assert pixel 55,5 == 255,0,0,255;

- <<: *with-bitmap
  name: 2d.smith.image.overhang
  desc: Where the source rectangle overhangs the image, the destination shrinks in proportion.
  code: |
    {{ load }}
    ctx.drawImage(bitmap, 10, 10, 20, 20, 0, 0, 100, 50);
    @assert pixel 25,12 == 255,255,0,255;
    @assert pixel 55,12 == 0,0,0,0;
    @assert pixel 25,30 == 0,0,0,0;

- <<: *with-bitmap
  name: 2d.smith.image.closed-bitmap
  desc: A closed bitmap can be neither drawn nor made into a pattern.
  code: |
    {{ load }}
    bitmap.close();
    @assert throws INVALID_STATE_ERR ctx.drawImage(bitmap, 0, 0);
    @assert throws INVALID_STATE_ERR ctx.createPattern(bitmap, '');

- <<: *with-bitmap
  name: 2d.smith.image.flipped-bitmap
  desc: A bitmap made with flipY is drawn upside down.
  code: |
    {{ load }}
    ctx.drawImage(await createImageBitmap(bitmap, {imageOrientation: 'flipY'}), 0, 0);
    @assert pixel 5,5 == 0,0,255,255;
    @assert pixel 15,15 == 0,255,0,255;

- <<: *with-bitmap
  name: 2d.smith.image.pixelated
  desc: Without smoothing, an enlarged image keeps its sharp edges.
  size: [80, 60]
  code: |
    {{ load }}
    ctx.imageSmoothingEnabled = false;
    ctx.drawImage(bitmap, 0, 0, 80, 60);
  html_reference: |
    <div style="display: grid; grid: 30px 30px / 40px 40px">
    {% for color in ['red', 'lime', 'blue', 'yellow'] %}
      <div style="background: {{ color }}"></div>
    {% endfor %}
    </div>

# A worker has no <img>, so its page has fewer cells and gets a reference of its own.
- <<: *with-bitmap
  name: 2d.smith.image.unchanged
  desc: An image drawn at its own size looks like the file.
  size: [20, 20]
  img_reference: *quadrants
  variants_layout: [single_file]
  variants:
  - bitmap:
      code: |
        {{ load }}
        ctx.drawImage(bitmap, 0, 0);
    pattern:
      code: |
        {{ load }}
        ctx.fillStyle = ctx.createPattern(bitmap, 'repeat');
        ctx.fillRect(0, 0, 20, 20);
    img:
      canvas_types: [HtmlCanvas, OffscreenCanvas]
      images: [*quadrants]
      code: ctx.drawImage(document.getElementById('{{ url }}'), 0, 0);

- name: 2d.smith.image.attributes-ignored
  desc: An image is drawn at its natural size, whatever its width and height attributes.
  canvas_types: [HtmlCanvas, OffscreenCanvas]
  images: [&green /html/canvas/resources/wptsmith/green.png]
  expected_img: *green
  code: |
    const image = document.getElementById('{{ images[0] }}');
    image.width = image.height = 1;
    ctx.drawImage(image, 0, 0);
    _assertGreen(ctx, 100, 50);

- name: 2d.smith.image.not-loaded
  desc: An image that has no source yet draws nothing and makes no pattern.
  canvas_types: [HtmlCanvas, OffscreenCanvas]
  code: |
    ctx.drawImage(new Image(), 0, 0, 100, 50);
    @assert pixel 40,20 == 0,0,0,0;
    @assert ctx.createPattern(new Image(), 'repeat') === null;
  expected: clear

- name: 2d.smith.image.onto-itself
  desc: A canvas drawn onto itself is read before it is written.
  code: |
    ctx.fillRect(0, 10, 5, 30);
    for (const shift of [10, 20, 40]) {
      ctx.drawImage(canvas, shift, 0);
    }
  reference: |
    for (let x = 0; x < 80; x += 10) {
      ctx.fillRect(x, 10, 5, 30);
    }

- name: 2d.smith.image.wrong-arguments
  desc: drawImage() takes 3, 5 or 9 arguments, of which the first is an image with pixels.
  test_type: sync
  code: |
    {% for count in range(9) if count not in (2, 4, 8) %}
    @assert throws TypeError ctx.drawImage(canvas{{ ', 1' * count }});
    {% endfor %}
    @assert throws TypeError ctx.drawImage(new ImageData(1, 1), 0, 0);
    @assert throws INVALID_STATE_ERR ctx.drawImage(new OffscreenCanvas(0, 9), 0, 0);
