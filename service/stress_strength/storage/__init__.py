"""Postgres: tables, queries, migrations, backups and the embedded server."""
