import resource

import pytest

from rodfea.child import Child, ChildError
from rodfea.errors import AnalysisError, InputError


def test_a_child_returns_its_result_and_sees_its_environment():
    assert Child("os:getenv", {"SHADE": "blue"}).call("SHADE").result() == "blue"


def test_a_refusal_arrives_as_itself(tmp_path):
    with pytest.raises(InputError, match="absent"):
        Child("rodfea.case.loading:load_case").call(tmp_path / "absent.toml").result()


@pytest.mark.parametrize(
    ("call", "limit", "told"),
    [
        (("os:abort",), 60, "status"),
        (("os:_exit", 0), 60, "status 0"),
        (("math:sqrt", -1), 60, "ValueError"),
        (("time:sleep", 600), 0.1, "not finished"),
    ],
)
def test_a_crash_or_a_hang_is_an_error_and_prints_nothing(call, limit, told, capfd):
    with pytest.raises(ChildError, match=told):
        Child(call[0]).call(*call[1:]).result(limit)
    assert capfd.readouterr() == ("", "")


def test_a_result_that_cannot_be_written_blames_the_temporary_folder():
    full_disk = Child("resource:setrlimit").call(resource.RLIMIT_FSIZE, (1, 1))
    with pytest.raises(AnalysisError, match=r"could not be written.*TMPDIR") as raised:
        full_disk.result(60)
    assert not isinstance(raised.value, ChildError)
