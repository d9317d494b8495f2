// Generated from yaml/general/color.yaml.
function computed(value) {
  document.body.style.color = '';
  document.body.style.color = value;
  return getComputedStyle(document.body).color;
}
