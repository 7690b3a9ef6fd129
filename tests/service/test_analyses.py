"""The routes that all kinds of analysis share."""

import pytest

from stress_strength.analyses.kinds import all_kinds


@pytest.mark.parametrize("kind", all_kinds())
def test_every_kinds_example_succeeds(service, kind):
    analysis = service.run(kind, all_kinds()[kind].example)
    assert analysis["progress"] == 1
    assert "warnings" in analysis["result"]
