#!/bin/sh
# The image's entry: `prepare`, `healthy`, or any riskportal command.
set -eu

# Each container would otherwise make a key of its own, and sign-ins would not hold across them.
: "${RISKPORTAL_SECRET_KEY:?set it to a long random text, the same in every container}"

case "${1:-}" in
prepare)
    # As the owner of the tables, before the web server and the workers start.
    riskportal manage migrate --no-input
    exec riskportal grant "${2:-portal}"
    ;;
healthy)
    exec python -c 'import sys, urllib.request as r; r.build_opener(r.ProxyHandler({})).open(sys.argv[1], timeout=5)' \
        "http://127.0.0.1:${2:-8000}/readyz"
    ;;
*)
    exec riskportal "$@"
    ;;
esac
