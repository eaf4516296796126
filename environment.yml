# conda env create -f environment.yml && conda activate paramcc-lab
# The packages and their versions are those of pyproject.toml.
name: paramcc-lab
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - -e .[baselines,dev]
