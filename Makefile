# Each target sets up what it needs in .venv. The machine needs Python, make and a C++ compiler.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
KERNEL := $(shell find kernel -name '*.?pp')

.PHONY: demo test lint format sanitize packages bench clean

demo: .venv/package
	$(BIN)/polystate solve src/polystate/examples/delivery-network.toml

test: .venv/extra-test
	$(BIN)/pytest --numprocesses auto --quiet -rs

lint: .venv/extra-lint .venv/extra-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m nanobind.stubgen --quiet -m polystate._kernel -o src/polystate/_kernel.pyi
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(KERNEL)
	$(BIN)/lint-imports

format: .venv/extra-lint
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(KERNEL)

sanitize: .venv/extra-test
	sh scripts/sanitize.sh

packages: .venv/package
	sh scripts/packages.sh

bench: .venv/extra-bench .venv/first-release
	$(BIN)/python -m benchmarks $(SUITES) $(if $(DATA),--data $(DATA))

clean:
	rm -rf .venv build dist src/polystate/_kernel.pyi

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/first-release: | .venv/pyvenv.cfg
	$(PYTHON) -m venv $@
	$@/bin/python -m pip install --quiet 'git+file://$(CURDIR)@e03c66d' || { rm -rf $@; false; }

# The build tools stay in .venv, so that a change to the kernel recompiles only what it touches.
# They then build every dependency that has no wheel too, which takes setuptools.
.venv/tools: .venv/pyvenv.cfg
	$(PIP) scikit-build-core nanobind cmake ninja 'setuptools>=70.1'
	touch $@

.venv/package: .venv/tools pyproject.toml CMakeLists.txt $(KERNEL)
	PATH="$(CURDIR)/$(BIN):$$PATH" $(PIP) --no-build-isolation --editable .
	touch $@

.venv/extra-%: pyproject.toml | .venv/package
	PATH="$(CURDIR)/$(BIN):$$PATH" $(PIP) --no-build-isolation --editable '.[$*]'
	touch $@
