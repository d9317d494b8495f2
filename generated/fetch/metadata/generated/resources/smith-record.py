"""Records the Sec-Fetch-* headers of a request, for smith-metadata.sub.js.

?redirect=URL  sends the request on to URL
?record=KEY    stores the request's headers under KEY
?read=KEY      answers with those headers as JSON, or with null before they arrive
"""

import json

from wptserve.utils import isomorphic_decode


def main(request, response):
    stash = request.server.stash
    headers = [(b"Access-Control-Allow-Origin", b"*"), (b"Cache-Control", b"no-store")]

    if b"redirect" in request.GET:
        # 307 keeps the method and the body.
        return 307, headers + [(b"Location", request.GET.first(b"redirect"))], b""

    if b"read" in request.GET:
        with stash.lock:
            recorded = stash.take(request.GET.first(b"read"))
        return 200, headers + [(b"Content-Type", b"application/json")], json.dumps(recorded)

    recorded = {
        isomorphic_decode(name).lower(): isomorphic_decode(request.headers[name])
        for name in request.headers
        if name.lower().startswith(b"sec-fetch-")
    }
    key = request.GET.first(b"record")
    with stash.lock:
        # A browser may repeat a request. The first one counts.
        earlier = stash.take(key)
        stash.put(key, recorded if earlier is None else earlier)
    # No content suits every destination, and stops an EventSource from reconnecting.
    return 204, headers, b""
