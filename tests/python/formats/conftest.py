import pytest

import quboswarm as qs


@pytest.fixture
def read(tmp_path):
    def write_and_read(name, content, **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return qs.read(path, **options)

    return write_and_read
