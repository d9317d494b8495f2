# An arrow marks each line at which the audit must report, and names the finding.

- name: 2d.off-the-canvas # <- blank-reftest
  canvas_types: [Worker]
  code: ctx.fillRect(0, 200, 20, 20);
  reference: ctx.fillRect(200, 0, 20, 20);

- name: 2d.white-grid # <- blank-reftest
  canvas_types: [HtmlCanvas]
  code: |
    ctx.fillStyle = '{{ color }}';
    ctx.fillRect(0, 0, 20, 20);
  html_reference: <div></div>
  variants_layout: [single_file]
  variants:
  - white: {color: white}
    clear: {color: transparent}

- name: 2d.sound.corner-pixel
  canvas_types: [HtmlCanvas]
  code: ctx.fillRect(0, 0, 1, 1);
  reference: ctx.fillRect(1, 1, -1, -1);

- name: 2d.sound.one-cell
  canvas_types: [OffscreenCanvas]
  code: ctx.fillRect(0, 0, {{ width }}, 50);
  reference: ctx.fillRect({{ width }}, 0, -{{ width }}, 50);
  variants_layout: [single_file]
  variants:
  - none: {width: 0}
    all: {width: 100}

- name: 2d.sound.allowed
  canvas_types: [HtmlCanvas]
  lint: {allow: [blank-reftest]}
  code: ctx.fillRect(0, 0, 0, 20);
  reference: ''
