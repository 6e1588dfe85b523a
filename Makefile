# Each target sets up what it needs: a .venv with the versions of requirements.lock.
# IMAGES=DIR names a folder of the papers' test images; without it they are downloaded.
PYTHON ?= python3
BIN := .venv/bin
WITH_IMAGES = $(if $(IMAGES),--images "$(IMAGES)")
BENCHMARKS := tv_race iteration_speed iteration_limits bm3d_speed ffdnet_speed edit_loop detector_speed scaling many_images deblur_speed deblur_quality deblur_situations deblur_blind sharp_pictures best_quality

.PHONY: smoke reproduce evidence test quick lint lowest mutants tune reference bench bench-workflow lock rulegraph

smoke: .venv/run
	$(BIN)/restore reproduce --smoke

reproduce: .venv/run
	$(BIN)/restore reproduce $(WITH_IMAGES)

evidence: .venv/run
	$(BIN)/restore reproduce --evidence $(WITH_IMAGES)

# Three workers keep two cores busy, since many tests wait for a process.
test: lint
	$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder

# Without the tests that run a study.
quick: lint
	$(BIN)/pytest -n 2 --ignore=tests/workflow --ignore=tests/test_packaging.py

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The commands and a small study, with the lowest declared versions in a temporary venv. It needs the oldest Python.
lowest: .venv/dev
	$(BIN)/python .ci/lowest.py

# Whether the smoke check notices a plausible mistake in each method, detector, metric, noise and operator.
mutants: .venv/dev
	$(BIN)/python -m tests.mutants $(ONLY)

tune: .venv/run
	$(BIN)/restore reproduce $(WITH_IMAGES) $(basename $(notdir $(wildcard workflow/papers/*.yaml))) tune
	cp results/parameters/*.yaml workflow/parameters/

reference: .venv/run
	$(BIN)/restore reproduce --smoke --no-check --directory smoke
	$(BIN)/python -m restore.execution.reference smoke
	$(BIN)/restore reproduce $(WITH_IMAGES) $(basename $(notdir $(wildcard workflow/papers/*.yaml))) --evidence
	$(BIN)/python -m restore.execution.reference

bench: .venv/dev .venv-peers/ready
	set -e; for name in $(BENCHMARKS); do printf '\n## %s\n\n' $$name; $(BIN)/python -m benchmarks.$$name $(WITH_IMAGES); done

bench-workflow: .venv/run
	$(BIN)/python -m benchmarks.workflow_speed $(WITH_IMAGES)

rulegraph: .venv/run
	$(BIN)/snakemake --rulegraph --config studies=yang,audit | tred | dot -Tsvg -Grankdir=LR -o docs/rulegraph.svg

lock: .venv/dev
	$(BIN)/uv pip compile pyproject.toml -c .ci/lock-constraints.txt --all-extras --universal --python-version 3.11 --no-header --no-annotate -o requirements.lock

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON=...")'
	$(PYTHON) -m venv .venv

.venv/run: pyproject.toml requirements.lock | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint requirements.lock --editable .
	touch $@

.venv/dev: pyproject.toml requirements.lock | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint requirements.lock uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --constraint requirements.lock --editable '.[dev,cluster]'
	touch $@ .venv/run

# The peers live apart: bm3d is closed and non-commercial, and SPORCO's FFTW is under the GPL.
.venv-peers/ready: benchmarks/peers.txt
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet --requirement $<
	touch $@
