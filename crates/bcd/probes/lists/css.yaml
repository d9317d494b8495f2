# What CSS's grammars do not give: arguments for selectors, and values for types and behaviors.
selectors:
  '::highlight()': {syntax: '::highlight(a)'}
  '::part()': {syntax: '::part(a)'}
  '::picker()': {syntax: '::picker(select)'}
  '::scroll-button()': {syntax: '::scroll-button(left)'}
  '::slotted()': {syntax: '::slotted(a)'}
  '::view-transition-group()': {syntax: '::view-transition-group(a)'}
  '::view-transition-group-children()': {syntax: '::view-transition-group-children(a)'}
  '::view-transition-image-pair()': {syntax: '::view-transition-image-pair(a)'}
  '::view-transition-new()': {syntax: '::view-transition-new(a)'}
  '::view-transition-old()': {syntax: '::view-transition-old(a)'}
  ':active-view-transition-type()': {syntax: ':active-view-transition-type(a)'}
  ':dir()': {syntax: ':dir(rtl)'}
  ':has()': {syntax: ':has(a)'}
  ':host-context()': {syntax: ':host-context(a)'}
  ':is()': {syntax: ':is(a)'}
  ':lang()': {syntax: ':lang(fr)'}
  ':not()': {syntax: ':not(a)'}
  ':nth-child()': {syntax: ':nth-child(2)'}
  ':nth-last-child()': {syntax: ':nth-last-child(2)'}
  ':nth-last-of-type()': {syntax: ':nth-last-of-type(2)'}
  ':nth-of-type()': {syntax: ':nth-of-type(2)'}
  ':state()': {syntax: ':state(a)'}
  ':where()': {syntax: ':where(a)'}
  attribute: {syntax: '[a]'}
  attribute.case_insensitive_modifier: {syntax: '[a=b i]'}
  attribute.case_sensitive_modifier: {syntax: '[a=b s]'}
  class: {syntax: .a}
  descendant: {syntax: a b}
  id: {syntax: '#a'}
  not.selector_list: {syntax: ':not(a, b)'}
  nth-child.of_syntax: {syntax: ':nth-child(2 of a)'}
  nth-last-child.of_syntax: {syntax: ':nth-last-child(2 of a)'}
  type: {syntax: a}
  universal: {syntax: '*'}

types:
  abs: {property: opacity, value: calc(abs(-1))}
  acos: {property: transform, value: rotate(acos(1))}
  anchor: {property: top, value: anchor(bottom)}
  anchor-size: {property: width, value: anchor-size(width)}
  angle:
    property: transform
    value: rotate(1deg)
    additionalValues:
      deg: rotate(1deg)
      grad: rotate(1grad)
      rad: rotate(1rad)
      turn: rotate(1turn)
  angle-percentage: {property: background-image, value: 'conic-gradient(red 5deg, blue 50%)'}
  asin: {property: transform, value: rotate(asin(1))}
  atan: {property: transform, value: rotate(atan(1))}
  atan2: {property: transform, value: 'rotate(atan2(1, 2))'}
  attr: {property: content, value: attr(a)}
  basic-shape:
    property: clip-path
    value: circle(1px)
    additionalValues:
      circle: circle(1px)
      ellipse: ellipse(1px 2px)
      inset: inset(1px)
      polygon: 'polygon(0 0, 1px 0, 0 1px)'
      rect: rect(0 1px 1px 0)
      shape: 'shape(from 0 0, line to 1px 1px)'
      xywh: xywh(0 0 1px 1px)
  blend-mode: {property: mix-blend-mode, value: multiply}
  calc: {property: width, value: calc(1px + 2%)}
  calc-keyword:
    property: opacity
    value: calc(pi)
    additionalValues:
      NaN: calc(NaN)
      e: calc(e)
      infinity: calc(infinity)
      pi: calc(pi)
  calc-size: {property: width, value: 'calc-size(auto, size)'}
  clamp: {property: width, value: 'clamp(1px, 2px, 3px)'}
  color:
    property: color
    value: red
    additionalValues:
      color: color(srgb 1 0 0)
      color-mix: 'color-mix(in srgb, red, blue)'
      color.relative_syntax: color(from red srgb r g b)
      contrast-color: contrast-color(red)
      currentcolor: currentcolor
      hsl: 'hsl(1, 2%, 3%)'
      hsl.alpha_parameter: 'hsl(1, 2%, 3%, 0.5)'
      hsl.mixed_type_parameters: hsl(1 2% 3)
      hsl.relative_syntax: hsl(from red h s l)
      hsl.space_separated_parameters: hsl(1 2% 3%)
      hwb: hwb(1 2% 3%)
      hwb.mixed_type_parameters: hwb(1 2% 3)
      hwb.relative_syntax: hwb(from red h w b)
      lab: lab(1% 2 3)
      lab.mixed_type_parameters: lab(1 2% 3)
      lab.relative_syntax: lab(from red l a b)
      lch: lch(1% 2 3)
      lch.mixed_type_parameters: lch(1 2% 3)
      lch.relative_syntax: lch(from red l c h)
      light-dark: 'light-dark(red, blue)'
      named-color: red
      named-color.rebeccapurple: rebeccapurple
      named-color.transparent: transparent
      oklab: oklab(1% 0 0)
      oklab.mixed_type_parameters: oklab(1 2% 3)
      oklab.relative_syntax: oklab(from red l a b)
      oklch: oklch(1% 0 3)
      oklch.mixed_type_parameters: oklch(1 2% 3)
      oklch.relative_syntax: oklch(from red l c h)
      rgb: 'rgb(1, 2, 3)'
      rgb.alpha_parameter: 'rgb(1, 2, 3, 0.5)'
      rgb.float_values: 'rgb(1.5, 2, 3)'
      rgb.mixed_type_parameters: rgb(1 2% 3)
      rgb.relative_syntax: rgb(from red r g b)
      rgb.space_separated_parameters: rgb(1 2 3)
      rgb_hexadecimal_notation: '#f00'
      rgb_hexadecimal_notation.alpha_hexadecimal_notation: '#f008'
      system-color: ButtonText
      system-color.accentcolor: AccentColor
      system-color.accentcolortext: AccentColorText
      system-color.buttonborder: ButtonBorder
      system-color.mark: Mark
      system-color.marktext: MarkText
  corner-shape-value:
    property: corner-shape
    value: round
    additionalValues:
      bevel: bevel
      notch: notch
      round: round
      scoop: scoop
      square: square
      squircle: squircle
  cos: {property: opacity, value: calc(cos(1deg))}
  counter: {property: content, value: counter(a)}
  counters: {property: content, value: 'counters(a, ".")'}
  dimension: {property: width, value: '1px'}
  easing-function:
    property: transition-timing-function
    value: ease
    additionalValues:
      cubic-bezier: 'cubic-bezier(0, 0, 1, 1)'
      linear-function: 'linear(0, 1)'
      steps: steps(2)
      steps.jump: 'steps(2, jump-both)'
  env: {property: width, value: 'env(a, 1px)'}
  exp: {property: opacity, value: calc(exp(1))}
  filter-function:
    property: filter
    value: blur(1px)
    additionalValues:
      blur: blur(1px)
      drop-shadow: drop-shadow(1px 1px red)
      hue-rotate: hue-rotate(1deg)
      brightness: brightness(1)
      contrast: contrast(1)
      grayscale: grayscale(1)
      invert: invert(1)
      opacity: opacity(1)
      saturate: saturate(1)
      sepia: sepia(1)
  flex: {property: grid-template-rows, value: '1fr'}
  global_keywords:
    property: color
    value: inherit
    additionalValues:
      inherit: inherit
      initial: initial
      revert: revert
      revert-layer: revert-layer
      revert-rule: revert-rule
      unset: unset
  gradient:
    property: background-image
    value: 'linear-gradient(red, blue)'
    additionalValues:
      conic-gradient: 'conic-gradient(red, blue)'
      conic-gradient.doubleposition: 'conic-gradient(red 1% 2%, blue)'
      conic-gradient.hue_interpolation_method: 'conic-gradient(in hsl longer hue, red, blue)'
      conic-gradient.interpolation_color_space: 'conic-gradient(in lab, red, blue)'
      conic-gradient.single_color_stop: conic-gradient(red)
      linear-gradient: 'linear-gradient(red, blue)'
      linear-gradient.doubleposition: 'linear-gradient(red 1% 2%, blue)'
      linear-gradient.hue_interpolation_method: 'linear-gradient(in hsl longer hue, red, blue)'
      linear-gradient.interpolation_color_space: 'linear-gradient(in lab, red, blue)'
      linear-gradient.interpolation_hints: 'linear-gradient(red, 9%, blue)'
      linear-gradient.single_color_stop: linear-gradient(red)
      radial-gradient: 'radial-gradient(red, blue)'
      radial-gradient.doubleposition: 'radial-gradient(red 1% 2%, blue)'
      radial-gradient.hue_interpolation_method: 'radial-gradient(in hsl longer hue, red, blue)'
      radial-gradient.interpolation_color_space: 'radial-gradient(in lab, red, blue)'
      radial-gradient.interpolation_hints: 'radial-gradient(red, 9%, blue)'
      radial-gradient.single_color_stop: radial-gradient(red)
      repeating-conic-gradient: 'repeating-conic-gradient(red, blue)'
      repeating-conic-gradient.hue_interpolation_method: 'repeating-conic-gradient(in hsl longer hue, red, blue)'
      repeating-conic-gradient.interpolation_color_space: 'repeating-conic-gradient(in lab, red, blue)'
      repeating-conic-gradient.single_color_stop: repeating-conic-gradient(red)
      repeating-linear-gradient: 'repeating-linear-gradient(red, blue)'
      repeating-linear-gradient.doubleposition: 'repeating-linear-gradient(red 1% 2%, blue)'
      repeating-linear-gradient.hue_interpolation_method: 'repeating-linear-gradient(in hsl longer hue, red, blue)'
      repeating-linear-gradient.interpolation_color_space: 'repeating-linear-gradient(in lab, red, blue)'
      repeating-linear-gradient.interpolation_hints: 'repeating-linear-gradient(red, 9%, blue)'
      repeating-linear-gradient.single_color_stop: repeating-linear-gradient(red)
      repeating-radial-gradient: 'repeating-radial-gradient(red, blue)'
      repeating-radial-gradient.doubleposition: 'repeating-radial-gradient(red 1% 2%, blue)'
      repeating-radial-gradient.hue_interpolation_method: 'repeating-radial-gradient(in hsl longer hue, red, blue)'
      repeating-radial-gradient.interpolation_color_space: 'repeating-radial-gradient(in lab, red, blue)'
      repeating-radial-gradient.interpolation_hints: 'repeating-radial-gradient(red, 9%, blue)'
      repeating-radial-gradient.single_color_stop: repeating-radial-gradient(red)
  hypot: {property: opacity, value: 'calc(hypot(3, 4))'}
  if: {property: color, value: 'if(else: red)'}
  image:
    property: background-image
    value: 'url("data:,")'
    additionalValues:
      image-set: 'image-set(url("data:,") 1x)'
      paint: paint(a)
      element: 'element(#a)'
  integer: {property: z-index, value: '2'}
  length:
    property: width
    value: '1px'
    additionalValues:
      Q: '1Q'
      cap: '1cap'
      ch: '1ch'
      em: '1em'
      ex: '1ex'
      ic: '1ic'
      lh: '1lh'
      rcap: '1rcap'
      rch: '1rch'
      rem: '1rem'
      rex: '1rex'
      ric: '1ric'
      rlh: '1rlh'
      vb: '1vb'
      vh: '1vh'
      vi: '1vi'
      vmax: '1vmax'
      vmin: '1vmin'
      vw: '1vw'
      container_query_length_units: '1cqw'
      viewport_percentage_units_dynamic: '1dvh'
      viewport_percentage_units_large: '1lvh'
      viewport_percentage_units_small: '1svh'
  length-percentage: {property: width, value: '2%'}
  line-style: {property: border-style, value: dotted}
  line-width: {property: border-width, value: thin}
  log: {property: opacity, value: calc(log(2))}
  max: {property: width, value: 'max(1px, 2px)'}
  min: {property: width, value: 'min(1px, 2px)'}
  mod: {property: opacity, value: 'calc(mod(5, 2))'}
  number:
    property: opacity
    value: '0.5'
    additionalValues:
      scientific_notation: '5e-1'
  overflow: {property: overflow, value: scroll}
  percentage: {property: width, value: '2%'}
  position: {property: background-position, value: left top}
  pow: {property: opacity, value: 'calc(pow(2, 2))'}
  progress: {property: opacity, value: 'calc(progress(2, 1, 3))'}
  random: {property: opacity, value: 'calc(random(0, 1))'}
  ray: {property: offset-path, value: ray(5deg closest-side)}
  rem: {property: opacity, value: 'calc(rem(5, 2))'}
  round: {property: opacity, value: 'calc(round(5, 2))'}
  shape: {property: clip, value: 'rect(1px, 2px, 3px, 0)'}
  sibling-count: {property: z-index, value: sibling-count()}
  sibling-index: {property: z-index, value: sibling-index()}
  sign: {property: opacity, value: calc(sign(1))}
  sin: {property: opacity, value: calc(sin(1deg))}
  sqrt: {property: opacity, value: calc(sqrt(4))}
  string: {property: content, value: '"a"'}
  superellipse: {property: corner-shape, value: superellipse(2)}
  tan: {property: opacity, value: calc(tan(1deg))}
  text-edge: {property: text-box-edge, value: cap alphabetic}
  time: {property: transition-delay, value: '1s'}
  timeline-range-name: {property: animation-range-start, value: entry}
  transform-function:
    property: transform
    value: scale(2)
    additionalValues:
      matrix: 'matrix(1, 0, 0, 1, 0, 0)'
      matrix3d: 'matrix3d(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1)'
      perspective: perspective(1px)
      rotate: rotate(1deg)
      rotate3d: 'rotate3d(1, 0, 0, 1deg)'
      rotateX: rotateX(1deg)
      rotateY: rotateY(1deg)
      rotateZ: rotateZ(1deg)
      scale: scale(2)
      scale3d: 'scale3d(1, 2, 3)'
      scaleX: scaleX(2)
      scaleY: scaleY(2)
      scaleZ: scaleZ(2)
      skew: skew(1deg)
      skewX: skewX(1deg)
      skewY: skewY(1deg)
      translate: translate(1px)
      translate3d: 'translate3d(1px, 2px, 3px)'
      translateX: translateX(1px)
      translateY: translateY(1px)
      translateZ: translateZ(1px)
  url: {property: background-image, value: 'url("data:,")'}
  var: {property: width, value: var(--a)}
