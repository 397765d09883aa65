#!/bin/sh
# Runs once, when the database's volume is new: the portal's database, and a role that owns nothing in it.
set -eu

psql --set ON_ERROR_STOP=1 --username "$POSTGRES_USER" --dbname postgres <<'SQL'
\getenv password RISKPORTAL_DATABASE_PASSWORD
CREATE ROLE portal LOGIN PASSWORD :'password';
CREATE DATABASE portal;
SQL
