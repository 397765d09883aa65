#!/bin/sh
# The image's entry: `prepare`, `healthy`, or any riskportal command.
set -eu

# Each container would otherwise make a key of its own, and sign-ins would not hold across them.
: "${RISKPORTAL_SECRET_KEY:?set it to a long random text, the same in every container}"

# A volume outlives the database's image. Each statement runs only if the new image calls for it.
follow_database_image() {
    riskportal manage dbshell -- --no-psqlrc --quiet --set ON_ERROR_STOP=1 <<'SQL'
-- Another C library may sort text differently, and an index in the old order would then miss rows.
SELECT format('REINDEX DATABASE %I', datname), format('ALTER DATABASE %I REFRESH COLLATION VERSION', datname)
FROM pg_database
WHERE datname = current_database() AND datcollversion <> pg_database_collation_actual_version(oid) \gexec
SELECT 'SELECT postgis_extensions_upgrade()'
FROM pg_available_extensions
WHERE name = 'postgis' AND installed_version <> default_version \gexec
SQL
}

case "${1:-}" in
prepare)
    # As the owner of the tables, before the web server and the workers start.
    follow_database_image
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
