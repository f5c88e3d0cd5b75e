"""The database's tables as its migrations left them, which need not be as today's models have them."""

from collections.abc import Collection
from functools import cached_property

from django.db import connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState
from django.db.models import Model

MigrationKey = tuple[str, str]

# Who is signed in, who failed to, and previews: no part of a laboratory's records, and not to be carried about.
PASSING_APPS = {"sessions", "axes", "renderings"}


class Schema:
    """The migrations that this release knows, in order. Only `applied` and what builds on it ask the database."""

    def __init__(self) -> None:
        executor = MigrationExecutor(None)
        self._graph = executor.loader.graph
        self.known: dict[MigrationKey, Migration] = {
            (migration.app_label, migration.name): migration
            for migration, _ in executor.migration_plan(self._graph.leaf_nodes(), clean_start=True)
        }

    @cached_property
    def applied(self) -> set[MigrationKey]:
        return set(MigrationRecorder(connection).applied_migrations())

    @property
    def pending(self) -> list[MigrationKey]:
        return [key for key in self.known if key not in self.applied]

    def is_newer(self, migrations: Collection[MigrationKey]) -> bool:
        return any(key not in self.known and key[0] not in PASSING_APPS for key in migrations)

    def is_whole(self, migrations: Collection[MigrationKey]) -> bool:
        """Whether these include all that they depend on."""
        nodes = self._graph.node_map
        return all(
            key in nodes and all(parent.key in migrations for parent in nodes[key].parents) for key in migrations
        )

    def models(self, migrations: Collection[MigrationKey]) -> dict[str, type[Model]]:
        """By table name, the models that hold records once these migrations are applied."""
        return {
            model._meta.db_table: model
            for model in self._state(migrations).apps.get_models(include_auto_created=True)
            if model._meta.managed and not model._meta.proxy and model._meta.app_label not in PASSING_APPS
        }

    def apply(self, migrations: Collection[MigrationKey]) -> None:
        pending = [key for key in self.pending if key in migrations]
        if self.applied:
            self._migrate(pending)
        else:
            self._create(pending)
        self.applied.update(pending)

    def _state(self, migrations: Collection[MigrationKey]) -> ProjectState:
        state = ProjectState()
        for key, migration in self.known.items():
            if key in migrations:
                migration.mutate_state(state, preserve=False)
        return state

    def _create(self, migrations: list[MigrationKey]) -> None:
        """No migration adds rows to an empty database, so its tables are made at once as the last one leaves them."""
        recorder = MigrationRecorder(connection)
        recorder.ensure_schema()
        with connection.schema_editor() as editor:
            for model in self._state(migrations).apps.get_models():
                if model._meta.can_migrate(connection):
                    editor.create_model(model)
            for app, name in migrations:
                recorder.record_applied(app, name)

    def _migrate(self, migrations: list[MigrationKey]) -> None:
        def settle(action: str, *details: object) -> None:
            # Within one transaction PostgreSQL will not alter a table whose deferred checks are still to be made.
            if action == "apply_start" and connection.vendor == "postgresql":
                connection.check_constraints()

        plan = [(self.known[key], False) for key in migrations]
        MigrationExecutor(connection, settle).migrate([], plan=plan)
