"""A new database gets its tables at once, and an old one through every migration. They must come out alike."""

import sqlite3
from contextlib import closing

from tests.support.processes import Installation

# Without the order of the columns and the names of the indexes, which tell only how a table came about.
DESCRIPTIONS = [
    "SELECT type, tbl_name, sql LIKE '%AUTOINCREMENT%', length(sql) - length(replace(sql, 'CHECK', '')) "
    "FROM sqlite_master",
    'SELECT m.name, c.name, c.type, c."notnull", c.dflt_value, c.pk FROM sqlite_master m, pragma_table_info(m.name) c',
    'SELECT m.name, k."from", k."table", k."to" FROM sqlite_master m, pragma_foreign_key_list(m.name) k',
    'SELECT m.name, i."unique", i.partial, (SELECT group_concat(name) FROM pragma_index_info(i.name)) '
    "FROM sqlite_master m, pragma_index_list(m.name) i",
    "SELECT app, name FROM django_migrations",
]


def description(installation):
    with closing(sqlite3.connect(installation.database)) as database:
        return [sorted(database.execute(query), key=repr) for query in DESCRIPTIONS]


def test_a_new_database_has_the_tables_of_an_upgraded_one(upgraded_installation, tmp_path):
    new = Installation(tmp_path / "new")

    new.succeed("plateau", "migrate")

    assert all(description(new))
    assert description(new) == description(upgraded_installation)
