# The manual as a site. `./run docs` builds it into site/, and fails on any broken link.
site_name: h2map
use_directory_urls: false # so that the pages also open from disk

theme:
  name: readthedocs
  highlightjs: false # it would load a script from the internet
  navigation_depth: 2

extra_css: [style.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start:
      - Overview: index.md
      - install.md
      - Tutorial: tutorial.md
      - glossary.md
  - Guides:
      - inputs.md
      - regions.md
      - weather.md
      - cds.md
      - open-store.md
      - plant.md
      - scenarios.md
      - site.md
      - cells.md
      - outputs.md
      - report.md
      - figures.md
      - exports.md
      - clusters.md
      - python.md
      - upgrading.md
      - contributing.md
  - Method:
      - model.md
      - validation.md
      - limits.md
      - solver.md
      - bias.md
      - land.md
      - potential.md
      - finance.md
      - products.md
  - Reference:
      - configuration.md
      - reference/install.md
      - reference/inputs.md
      - reference/regions.md
      - reference/weather.md
      - reference/downloads.md
      - reference/site.md
      - reference/plant.md
      - reference/outputs.md
      - reference/solver.md
      - reference/land.md
      - reference/potential.md
      - reference/finance.md
      - reference/delivery.md
      - reference/code.md
      - benchmarks.md
      - licences.md
