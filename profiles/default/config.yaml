# Snakemake takes these as its default options for this workflow.
scheduler: greedy # the default scheduler needs a solver that fails on Windows
rerun-incomplete: true # a run that was killed goes on by itself
keep-going: true # one failed scenario does not stop the others
quiet: [host, reason]
