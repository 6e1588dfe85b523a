# The dependencies of pyproject.toml; a test keeps the two equal. Then: pip install --no-deps -e .
name: restore
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14  # conda would take the very newest, for which pip may find no wheels yet
  - pip
  - pip:
      - charset-normalizer>=3.4
      - filelock>=3.32
      - h5py>=3.11
      - imagecodecs>=2026.3.6
      - jinja2>=3.1
      - llvmlite>=0.44,<0.51
      - matplotlib>=3.9
      - numba>=0.61,<0.69
      - numpy>=2.0
      - pandas>=2.2.2
      - pillow>=11.0
      - platformdirs>=4.0
      - pooch>=1.8
      - pydantic>=2.11
      - pygments>=2.17
      - pylatexenc>=2.10
      - pywavelets>=1.7
      - pyyaml>=6.0
      - requests>=2.31
      - rich>=13.7
      - scikit-image>=0.25
      - scipy>=1.14
      - snakemake>=9.17,<10
      - tifffile>=2024.8.30
      - typer>=0.19
