import re
import sys

from support.studies import ROOT, run


def test_snakemake_finds_no_lint_but_the_shared_environment():
    printed = run([sys.executable, "-m", "snakemake", "--lint", "text"], ROOT, fails=True)
    lints = set(re.findall(r"^\s+\* (.*)", printed, flags=re.MULTILINE))
    assert lints == {"Specify a conda environment or container for each rule.:"}
