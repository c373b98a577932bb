PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
READY := .venv/.ready
LOWEST := .venv-lowest
# Between them, these tests use every dependency.
EACH_LIBRARY := tests/cli tests/cluster/test_generic.py tests/readers tests/report/test_files.py \
	tests/rrd/test_fit.py tests/second_release tests/solvers/builtin/test_cache.py \
	tests/solvers/builtin/test_classical.py tests/store/test_record.py tests/study/test_errors.py \
	tests/study/test_schema.py tests/workflow/test_end_to_end.py tests/workflow/test_keep_going.py \
	tests/workflow/test_without_posix.py

.PHONY: demo test test-cluster test-lowest test-manual test-wheel lint validate fresh-cells audit faults \
	worst-cases campaign docs reference calculix chromium

demo: $(READY)
	$(BIN)/shellcap run config/demo.yaml $(if $(filter all,$(CORES)),,--cores $(CORES))

test: $(READY) calculix chromium
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist worksteal

test-cluster: $(READY) calculix
	$(BIN)/pytest -m cluster tests/cluster

test-lowest: $(READY) calculix
	$(BIN)/python -m venv --clear $(LOWEST)
	$(BIN)/python tests/packaging/lowest.py > $(LOWEST)/lowest.txt
	$(LOWEST)/bin/pip install --quiet --no-compile --requirement $(LOWEST)/lowest.txt pytest hypothesis
	$(LOWEST)/bin/pip install --quiet --no-deps --editable .
	OPENBLAS_NUM_THREADS=1 $(LOWEST)/bin/pytest $(or $(ARGS),$(EACH_LIBRARY))

test-manual: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -m manual tests/test_docs.py

test-wheel: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 -m wheel tests/packaging

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: $(READY)-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs/site --doctree-dir build/doctrees docs build/manual
	@echo "Open build/manual/index.html"

reference: $(READY)
	$(BIN)/python docs/site/reference.py

validate: $(READY) calculix
	OPENBLAS_NUM_THREADS=1 PYTHONPATH=tests $(BIN)/python -m validation $(ARGS)

fresh-cells: $(READY)
	OPENBLAS_NUM_THREADS=1 PYTHONPATH=tests $(BIN)/python -m fresh_cells $(ARGS)

worst-cases: $(READY)
	OPENBLAS_NUM_THREADS=1 PYTHONPATH=tests $(BIN)/python -m worst_cases $(ARGS)

audit: $(READY) calculix
	$(BIN)/python tests/audit/audit.py $(ARGS)

faults: $(READY)
	OPENBLAS_NUM_THREADS=1 PYTHONPATH=tests $(BIN)/python -m faults $(ARGS)

campaign: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python benchmarks/campaign.py $(ARGS)

calculix: $(READY)
	@$(BIN)/python -m shellcap.solvers.calculix 2>/dev/null || .ci/install calculix-ccx || true
	@$(BIN)/python -m shellcap.solvers.calculix

chromium:
	@for name in "$$SHELLCAP_CHROMIUM" chromium chromium-browser google-chrome; do \
		command -v "$$name" >/dev/null && exit 0; done; .ci/install chromium || true

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "shellcap needs Python 3.11 or later. Name one: make PYTHON=python3.12"; exit 1; }
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv || { .ci/install python3-venv && $(PYTHON) -m venv .venv; }
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	@touch $@

$(READY)-docs: $(READY)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[docs]'
	@touch $@
