# The Sec-Fetch-* request headers, for each kind of request in templates/fetch.
#
# A subtest sends one request along `route`, a list of the origins named in
# smith-metadata.sub.js, and compares `header` at the last of them with `expected`.
# A page with the flag `https` is served from the origin "https", any other from "http".
templates: ../../templates/fetch
output_directory: ../../generated/fetch/metadata/generated

cases:
# Sec-Fetch-Site on routes that stay within the page's origin, which every kind can take.
- all_subtests: {header: Sec-Fetch-Site, expected: same-origin, filename_flags: [https]}
  common_axis:
  - route: [https]
  - route: [https, https]
  template_axes: &every-kind
    smith-beacon.html: [{}]
    smith-event-source.html: [{}]
    smith-fetch.html: [{}]
    smith-font.html: [{}]
    smith-iframe.html: [{}]
    smith-img.html: [{}]
    smith-script.html: [{}]
    smith-stylesheet.html: [{}]
    smith-worker.html: [{}]
    smith-xhr.html: [{}]

# Across origins, it names the most distant origin on the route.
- all_subtests: {header: Sec-Fetch-Site, filename_flags: [https]}
  common_axis:
  - {route: [https-other-port], expected: same-site}
  - {route: [https-subdomain], expected: same-site}
  - {route: [https-other-site], expected: cross-site}
  - {route: [https, https-other-site], expected: cross-site}
  - {route: [https-subdomain, https], expected: same-site}
  - {route: [https-other-site, https-subdomain], expected: cross-site}
  - {route: [https, https-other-site, https], expected: cross-site}
  template_axes: &cross-origin-kinds
    <<: *every-kind
    smith-fetch.html: [{options: {mode: cors}}, {options: {mode: no-cors}}]
    smith-worker.html: []

# The scheme is part of a site, and only a trustworthy URL gets the header.
- all_subtests: {header: Sec-Fetch-Site, filename_flags: []}
  common_axis:
  - {route: [https], expected: cross-site, description: other scheme}
  - {route: [http, https], expected: cross-site, description: upgraded}
  - {route: [https, http], expected: null, description: downgraded}
  - {route: [http-other-site], expected: null, description: not trustworthy}
  template_axes: *cross-origin-kinds

- all_subtests: {route: [http], expected: null, description: not trustworthy, filename_flags: []}
  common_axis:
  - header: Sec-Fetch-Dest
  - header: Sec-Fetch-Mode
  - header: Sec-Fetch-Site
  template_axes: *every-kind

- all_subtests: {header: Sec-Fetch-Dest, filename_flags: [https]}
  common_axis:
  - route: [https]
  - route: [https, https]
  template_axes:
    smith-beacon.html: [{expected: empty}]
    smith-event-source.html: [{expected: empty}]
    smith-fetch.html: [{expected: empty}]
    smith-font.html: [{expected: font}]
    smith-iframe.html: [{expected: iframe}]
    smith-img.html: [{expected: image}]
    smith-script.html: [{expected: script}, {expected: script, attributes: {type: module}}]
    smith-stylesheet.html: [{expected: style}]
    smith-worker.html: [{expected: worker}, {expected: worker, options: {type: module}}]
    smith-xhr.html: [{expected: empty}]

- all_subtests: {header: Sec-Fetch-Mode, filename_flags: [https]}
  common_axis:
  - route: [https]
  template_axes:
    smith-beacon.html: [{expected: no-cors}]
    smith-event-source.html: [{expected: cors}]
    smith-fetch.html:
    - {expected: cors}
    - {expected: no-cors, options: {mode: no-cors}}
    - {expected: same-origin, options: {mode: same-origin}}
    - {expected: cors, description: cannot be forged, options: {headers: {Sec-Fetch-Mode: navigate}}}
    smith-font.html: [{expected: cors}]
    smith-iframe.html: [{expected: navigate}, {expected: navigate, attributes: {sandbox: ''}}]
    smith-img.html: &cors-settings
    - {expected: no-cors}
    - {expected: cors, attributes: {crossorigin: ''}}
    - {expected: cors, attributes: {crossorigin: use-credentials}}
    smith-script.html:
    - {expected: no-cors}
    - {expected: cors, attributes: {crossorigin: anonymous}}
    - {expected: cors, attributes: {type: module}}
    smith-stylesheet.html: *cors-settings
    smith-worker.html: [{expected: same-origin}, {expected: same-origin, options: {type: module}}]
    smith-xhr.html: [{expected: cors}, {expected: cors, options: {method: POST}}]

# Only a navigation that the user started has Sec-Fetch-User.
- all_subtests: {header: Sec-Fetch-User, expected: null, filename_flags: [https]}
  common_axis:
  - {route: [https], description: no user activation}
  template_axes: *every-kind
