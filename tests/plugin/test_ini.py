"""A setting that pytest passes over is refused, so that vid2prog's own subjects never stand in for the user's."""

import pytest

from pytest_vid2prog.hooks.configuration import settings_of

MINE = "[pytest]\nvid2prog_checker = operator:eq"


@pytest.mark.parametrize(
    "key",
    ["vid2prog_cheker", "vid2prog-checker", "VID2PROG_CHECKER", "vid2porg_checker", "vidprog_checker", "v2p_checker"],
)
def test_a_mistyped_key_is_refused_with_the_right_one(pytester, key):
    pytester.makeini(f"[pytest]\n{key} = operator:eq")
    with pytest.raises(pytest.UsageError, match=f"'{key}' is no setting; did you mean vid2prog_checker"):
        pytester.parseconfigure("--vid2prog")


def test_a_mistyped_switch_or_override_is_refused_in_an_idle_run_too(pytester):
    with pytest.raises(pytest.UsageError, match="-o: 'vid2prog_sead' is no setting; did you mean vid2prog_seed"):
        pytester.parseconfigure("-o", "vid2prog_sead=1")
    pytester.makepyprojecttoml("[tool.pytest.ini_options]\nvid2prg = true")
    with pytest.raises(pytest.UsageError, match=r"did you mean vid2prog\?"):
        pytester.parseconfigure()


def test_the_keys_of_other_plugins_are_left_alone(pytester):
    pytester.makeconftest("def pytest_addoption(parser): parser.addini('vid2prog_mine', 'my own')")
    pytester.makeini(f"{MINE}\nvid2prog_mine = 1\nvideo_dir = out\ntype_checker = mypy")
    assert settings_of(pytester.parseconfigure("--vid2prog")).subjects == {"checker": "operator:eq"}


@pytest.mark.parametrize(
    "files",
    [
        {"pytest.ini": "[pytest]\n[other]\nvid2prog_checker = operator:eq"},
        {"pyproject.toml": '[tool.vid2prog]\nchecker = "operator:eq"'},
        {"pytest.ini": "[pytest]", "tox.ini": MINE},
    ],
)
def test_a_subject_that_pytest_does_not_read_is_refused(pytester, files):
    for name, text in files.items():
        (pytester.path / name).write_text(text)
    with pytest.raises(pytest.UsageError, match="so no subject is named"):
        pytester.parseconfigure("--vid2prog")


@pytest.mark.parametrize("option", ["report", "known", "projects", "baseline"])
def test_a_value_that_pytest_takes_for_a_test_path_is_refused(pytester, tmp_path, option):
    pytester.makeini(MINE)
    with pytest.raises(pytest.UsageError, match=f"in place of .*tox.ini; write --vid2prog-{option}="):
        pytester.parseconfigure(f"--vid2prog-{option}", str(tmp_path))


def test_so_is_one_from_the_environment_or_one_that_leads_to_another_ini_file(pytester, tmp_path, monkeypatch):
    (tmp_path / "pytest.ini").write_text(MINE)
    monkeypatch.setenv("PYTEST_ADDOPTS", f"--vid2prog-report '{tmp_path}'")
    with pytest.raises(pytest.UsageError, match=r"so read .*pytest\.ini in place of none"):
        pytester.parseconfigure()


def test_a_space_does_no_harm_where_no_setting_of_ours_is_lost(pytester, tmp_path):
    pytester.makeini("[pytest]\nxfail_strict = true")
    assert settings_of(pytester.parseconfigure("--vid2prog-report", str(tmp_path))).folder == tmp_path
    pytester.makeini(MINE)
    assert settings_of(pytester.parseconfigure("--vid2prog-report", str(pytester.mkdir("out")))).subjects
    assert settings_of(pytester.parseconfigure(f"--vid2prog-report={tmp_path}")).subjects
