# conda env create --file envs/environment.yaml, then in it: pip install --no-deps --editable .
name: h2map
channels: [conda-forge]
dependencies:
  - python=3.12
  - pip
  - pip:
      - --requirement requirements.txt
