name: lllkit
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - hypothesis>=6.170
  - ipywidgets>=8.1
  - matplotlib>=3.9
  - networkx>=3.3
  - numba>=0.61
  - numpy>=2.0
  - python-flint>=0.7
  - scipy>=1.13
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - jupyterlab>=4.2
  - sympy>=1.13
  - pip:
      - -e .
