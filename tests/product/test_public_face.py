"""Nothing that a release offered is dropped. `public_face.json` was recorded from commit d532f60."""

import json
from pathlib import Path

from tests.product.public_face import public_face
from tests.support import SAMPLES


def test_every_released_name_remains_and_columns_keep_their_places(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    released, now = json.loads(Path(__file__).with_name("public_face.json").read_text()), public_face(SAMPLES)
    assert sorted(set(released["names"]) - set(now["names"])) == []
    for name, header in released["columns"].items():
        assert (now["columns"][name] + ",").startswith(header + ","), name
