"""The least rights with which the portal runs. A role that does not own the tables cannot switch their triggers off."""

# English only: this module speaks only to the operator, through the command line.

from django.apps import apps
from django.db import connection, transaction
from psycopg import sql

from assessments.standing import DERIVATIONS
from plugins.sdk import BadInput

# The models and the apps whose rows may be updated, or also deleted. All other tables only grow.
_CHANGED = ("accounts.User", "accounts.Organisation", "runs.Job")
_CHANGED_AND_DELETED_APPS = ("sessions", "axes", "knox")


def _rights() -> dict[str, str]:
    """Return the rights that the portal needs, by table."""
    rights = {"django_migrations": "SELECT"}
    for model in apps.get_models(include_auto_created=True):
        meta = model._meta
        is_link_between_accounts = meta.auto_created and meta.app_label == "accounts"
        if meta.app_label in _CHANGED_AND_DELETED_APPS or is_link_between_accounts:
            rights[meta.db_table] = "SELECT, INSERT, UPDATE, DELETE"
        elif meta.label in _CHANGED:
            rights[meta.db_table] = "SELECT, INSERT, UPDATE"
        else:
            rights[meta.db_table] = "SELECT, INSERT"
    # The triggers write these with the rights of whoever fires them. `verify` checks every row.
    for derived in DERIVATIONS:
        rights[derived.table] = "SELECT, INSERT, UPDATE, DELETE"
    return rights


def grant(role: str) -> None:
    """Give a database role these rights and no others. Call this as the owner of the tables, after every migration."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SELECT pg_has_role(rolname, current_user, 'MEMBER') FROM pg_roles WHERE rolname = %s", [role])
        found = cursor.fetchone()
        if found is None:
            raise BadInput(f"there is no database role {role!r}; make it with CREATE ROLE ... LOGIN PASSWORD ...")
        if found[0]:
            raise BadInput(f"{role} is, or can act as, the owner of the tables; name a role of its own")
        for table, rights in _rights().items():
            names = {"table": sql.Identifier(table), "role": sql.Identifier(role), "rights": sql.SQL(rights)}
            statement = sql.SQL("REVOKE ALL ON {table} FROM {role}; GRANT {rights} ON {table} TO {role}")
            cursor.execute(statement.format(**names).as_string(cursor.connection))
        # A backup reads where each sequence stands.
        statement = sql.SQL("GRANT SELECT ON ALL SEQUENCES IN SCHEMA public TO {}")
        cursor.execute(statement.format(sql.Identifier(role)).as_string(cursor.connection))
