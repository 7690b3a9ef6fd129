"""The job queue's tables, as procrastinate 3.10 defines them."""

import hashlib

from alembic import op
from procrastinate.schema import SchemaManager

revision = "0001"
down_revision = None

# procrastinate does not version its schema, and this revision must always do the same. To move to
# a release with another schema, keep this one's text here and add a revision for the difference.
SCHEMA_SHA256 = "c70ec4b400a60ad9592787653aae5ae77ae41bf801d56b5bd2712751a07f2009"


def upgrade() -> None:
    schema = SchemaManager.get_schema()
    if hashlib.sha256(schema.encode()).hexdigest() != SCHEMA_SHA256:
        raise RuntimeError("This migration needs the schema of procrastinate 3.10.0.")
    op.execute(schema)
