# Each target sets up what it needs in .venv. The machine needs Python, make and a C++ compiler.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := install --quiet --disable-pip-version-check --no-compile
PIP := $(BIN)/python -m pip $(INSTALL)
REQUIREMENTS := $(BIN)/python scripts/requirements.py $(VERSIONS)
KERNEL := $(shell find kernel -name '*.?pp')
CXX_FILES := $(KERNEL) $(wildcard tests/native/*.cpp)

# Little of the dependencies is ever imported, so their byte code is written on first use. If the
# user's shell forbids that, the rules below make the first use. An extra can add to what
# msgspec imports at every start, so each installation imports it again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-3.13 test-oldest lint format docs sanitize packages cross bench clean
# Two installations into one environment must not overlap.
ifndef BUILDING
.NOTPARALLEL:
endif

demo: $(VENV)/package
	$(BIN)/polystate solve src/polystate/examples/delivery-network.toml

test: $(VENV)/package $(VENV)/needs-test
	$(BIN)/pytest --numprocesses auto --dist worksteal --quiet -rs $(TESTS)

test-3.13:
	$(MAKE) test VENV=build/python-3.13 PYTHON=python3.13

test-oldest:
	$(MAKE) test VENV=build/oldest VERSIONS=--oldest

lint: $(VENV)/package $(VENV)/needs-lint $(VENV)/needs-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m nanobind.stubgen --quiet -m polystate._kernel -o src/polystate/_kernel.pyi
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(CXX_FILES)
	$(BIN)/lint-imports

format: $(VENV)/needs-lint
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(CXX_FILES)

docs: $(VENV)/package $(VENV)/needs-docs
	$(BIN)/mkdocs build --strict --site-dir build/site

sanitize: $(VENV)/package $(VENV)/needs-test
	sh scripts/sanitize.sh

packages: $(VENV)/tools
	sh scripts/packages.sh

cross: $(VENV)/needs-cross
	sh scripts/cross.sh $(TESTS)

bench: $(VENV)/package $(VENV)/needs-bench .venv/first-release
	$(BIN)/python -m benchmarks $(SUITES) $(if $(DATA),--data $(DATA))

clean:
	rm -rf .venv build dist src/polystate/_kernel.pyi

# The build tools stay, so that a change to the kernel recompiles only the unit that it touches.
# If the machine has pip, that is much quicker than ensurepip.
TOOLS = $$($(REQUIREMENTS) build) pip ninja $$(cmake --version >/dev/null 2>&1 || echo cmake)
$(VENV)/tools:
	@echo "Making $(VENV)"
	@$(PYTHON) -m venv --without-pip $(VENV)
	@$(PYTHON) -m pip --python $(BIN)/python $(INSTALL) $(TOOLS) 2>/dev/null \
		|| { $(BIN)/python -m ensurepip && $(PIP) $(TOOLS); }
	@touch $@

$(VENV)/package: pyproject.toml CMakeLists.txt $(KERNEL) | $(VENV)/tools
	@$(MAKE) --no-print-directory --jobs 2 BUILDING=1 $(VENV)/wheel $(VENV)/byte-code
	@$(PIP) --no-index --no-deps --force-reinstall $(VENV)/*.whl
	@touch $@

$(VENV)/wheel: pyproject.toml CMakeLists.txt $(KERNEL)
	@echo "Compiling the kernel"
	@rm -f $(VENV)/*.whl
	@MAKEFLAGS= PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/python -c 'import scikit_build_core.build as b; \
		b.build_editable("$(VENV)", {"build-dir": "$(VENV)/objects"})' \
		>$@.log || { cat $@.log; false; }
	@touch $@

# What the package or an extra requires, without polystate itself.
$(VENV)/needs-%: pyproject.toml | $(VENV)/tools
	@echo "Installing the requirements: $*"
	@$(REQUIREMENTS) $(sort package $*) >$@.txt
	@$(PIP) --requirement $@.txt
	@$(BIN)/python -c 'import msgspec, numpy'
	@touch $@

$(VENV)/byte-code: $(VENV)/needs-package
	@$(BIN)/python -m compileall -q src
ifdef PYTHONDONTWRITEBYTECODE
	@$(BIN)/python -c 'import charset_normalizer, jinja2, lxml.etree, rich.progress, scipy.special, \
		scipy.sparse.csgraph, matplotlib.backends.backend_svg, matplotlib.figure, matplotlib.style'
endif
	@touch $@

.venv/first-release:
	$(PYTHON) -m venv $@
	$@/bin/python -m pip install --quiet 'git+file://$(CURDIR)@e03c66d' || { rm -rf $@; false; }
