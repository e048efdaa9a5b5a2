import os
import shutil
import stat
import subprocess
import sys

import pandas as pd
import pytest

import vg_sym as vg

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("VG_SYM_CACHE", str(tmp_path))
    return tmp_path / "native"


def run_in_new_processes(*argument_lists, folder):
    command = [sys.executable, "-m", "vg_sym", "run", "--days", "0.1"]
    processes = [
        subprocess.Popen(
            [*command, "--out", folder / f"out{index}", *arguments],
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONIOENCODING": "ascii", "PYTHONHASHSEED": "random"},
            text=True,
        )
        for index, arguments in enumerate(argument_lists)
    ]
    return [process.communicate()[0] for process in processes]


def test_without_a_compiler_the_result_is_the_same(cache, monkeypatch, caplog):
    with monkeypatch.context() as patch:
        patch.setenv("PATH", "")
        patch.delenv("CC", raising=False)
        interpreted = vg.simulate(start="04-01", days=3)
    assert [record.getMessage().count("no C compiler") for record in caplog.records] == [1]
    native = vg.simulate(start="04-01", days=3)
    assert (interpreted.summary["run"]["native"], native.summary["run"]["native"]) == (False, True)
    pd.testing.assert_frame_equal(interpreted.timeseries, native.timeseries, rtol=1e-9, atol=1e-9)


def test_a_broken_compiler_falls_back_with_a_notice(cache, monkeypatch, caplog):
    monkeypatch.setenv("CC", "false")
    assert not vg.simulate(days=0.1).summary["run"]["native"]
    assert "false failed" in caplog.text
    assert not list(cache.iterdir())


def test_other_numbers_compile_nothing(cache, monkeypatch):
    first = vg.simulate(days=1)
    monkeypatch.setenv("CC", "false")
    changes = {
        "canopy.leaf_area_index": 0,
        "geometry.spans": 1,
        "faces.end1.weight": 0,
        "covers.glass.short_wave.transmissivity": 0.7,
        "lamps.bank1.control.mode.0.dates": "11-01..01-31",
        "setpoints.heating.base": 15,
        "run.step": 300,
    }
    second = vg.simulate(vg.load("holst").with_values(changes), "greensboro", days=1)
    assert second.summary["run"]["native"]
    assert second.summary["totals"] != first.summary["totals"]
    assert len(list(cache.iterdir())) == 1


def test_parallel_first_runs_share_one_library_and_damage_is_mended(cache, tmp_path):
    outputs = run_in_new_processes([], ["--set", "floor.u_top=2"], folder=tmp_path)
    assert all("native)" in output for output in outputs)
    assert len({library.name.split("-")[0] for library in cache.iterdir()}) == 1
    assert stat.S_IMODE(cache.stat().st_mode) == 0o700
    for library in cache.iterdir():
        library.write_bytes(library.read_bytes()[:5000])
    assert "native)" in run_in_new_processes([], folder=tmp_path)[0]


def test_a_cache_that_others_can_write_to_is_not_used(cache, caplog):
    cache.mkdir()
    cache.chmod(0o777)
    assert vg.simulate(days=0.1).summary["run"]["native"]
    assert "not a private" in caplog.text
    assert not list(cache.iterdir())


def test_names_from_a_scenario_stay_out_of_generated_code(cache, monkeypatch):
    vg.simulate(vg.load("holst").with_values({"pipes.third": {"volume": 1}}), days=0.1)
    monkeypatch.setenv("CC", "false")
    renamed = vg.load("holst").with_values({"pipes.thirdø": {"volume": 1}})
    assert vg.simulate(renamed, days=0.1).summary["run"]["native"]
