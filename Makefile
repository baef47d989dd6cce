# QGIS runs on the system's Python, so everything here does too.
PYTHON = /usr/bin/python3
BIN = .venv/bin
PYTHON39 = python3.9
# The package with no windows would replace a desktop's own LibreOffice.
TEST_PACKAGES = python3-venv xvfb xauth poppler-utils git fonts-liberation $(if $(shell command -v soffice),,libreoffice-writer-nogui)

.PHONY: demo test check test-other test-oldest test-all zip bench docs validation clean

demo: ## Study the sample in headless QGIS
	@tools/install.sh
	@$(PYTHON) tools/demo.py

test: check ## Lint, types and tests, on this machine's QGIS
	$(BIN)/pytest

check: .venv/installed
	@tools/install.sh $(TEST_PACKAGES)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	tools/typecheck.sh
	$(BIN)/bandit -q -r __init__.py plugin.py algorithms api processing_provider ui

test-other: ## The tests on the other supported QGIS, in build/
	tools/other_qgis.sh python3 -m pytest -p no:cacheprovider

test-all: check ## Both releases, side by side
	$(MAKE) -j2 --output-sync=target -o check test test-other

test-oldest: .venv-oldest/installed ## The science on Python 3.9 and the oldest libraries, without QGIS
	.venv-oldest/bin/pytest $(addprefix --ignore=tests/,ui processing_provider project) -k 'not qgis'

zip: ## The file for QGIS's "Install from ZIP"
	@python3 tools/make_zip.py

bench: .venv-bench/installed ## Speed and memory, beside the peers
	@tools/install.sh grass-core
	@$(PYTHON) tests/benchmarks/run.py

docs: ## The reference and the interface snapshot
	@tools/install.sh
	@$(PYTHON) tools/reference.py

validation: ## docs/validation.md
	@tools/install.sh
	@$(PYTHON) tools/validation.py

clean:
	rm -rf .venv .venv-bench .venv-oldest build exutoire*.zip

.venv/installed: tools/requirements.txt
	@tools/install.sh $(TEST_PACKAGES)
	$(PYTHON) -m venv --system-site-packages .venv
	$(BIN)/pip install -q -r tools/requirements.txt
	@touch $@

.venv-oldest/installed: tools/oldest.txt
	@tools/install.sh libgdal-dev g++
	$(PYTHON39) -m venv .venv-oldest
	.venv-oldest/bin/pip install -q -r tools/oldest.txt
	.venv-oldest/bin/pip install -q --no-build-isolation gdal==$$(gdal-config --version)
	@touch $@

.venv-bench/installed: tests/benchmarks/requirements.txt
	@tools/install.sh python3-venv
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/pip install -q -r tests/benchmarks/requirements.txt
	@touch $@
