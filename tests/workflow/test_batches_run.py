import re

from support.studies import SMALL_STUDY, small_study, snakemake, write_config

TABLE = "results/test/base/regions.csv"
SPLIT = {"job_minutes": 0.00025}  # 15 ms, which makes two batches of five regions


def batches_run(printed):
    return sorted(re.findall(r"batch (\d of \d)", printed))


def test_batches_give_the_rows_of_one_job_and_only_a_lost_one_is_redone(tmp_path):
    whole, split = tmp_path / "whole", tmp_path / "split"
    for folder, solver in ((whole, {}), (split, SPLIT)):
        folder.mkdir()
        small_study(folder, solver=solver)
    assert not batches_run(snakemake(whole, TABLE))
    assert batches_run(snakemake(split, TABLE, "--notemp")) == ["1 of 2", "2 of 2"]
    assert (split / TABLE).read_bytes() == (whole / TABLE).read_bytes()

    (split / TABLE).unlink()
    next(split.glob("resources/**/2-of-2.json")).unlink()
    assert batches_run(snakemake(split, TABLE)) == ["2 of 2"]
    assert (split / TABLE).read_bytes() == (whole / TABLE).read_bytes()
    assert not list(split.glob("resources/**/*-of-2.json"))

    write_config(split, **SMALL_STUDY)
    assert "Nothing to be done" in snakemake(split, TABLE)
