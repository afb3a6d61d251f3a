# Each target sets up what it needs: a virtual environment and a release build.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SOURCES := build.rs Cargo.toml Cargo.lock pyproject.toml $(shell find src -name '*.rs')
FUZZ_SECONDS ?= 600
BARE := $(VENV)/bare
TEST_REQUIRES := import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["tool"]["cibuildwheel"]["test-requires"])

export VIRTUAL_ENV := $(abspath $(VENV))
export PYO3_PYTHON := $(VIRTUAL_ENV)/bin/python
# pip is told to compile no module, and hundreds of tests start a process, so Python must keep its bytecode.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-wheel test-rust lint lint-rust docs stubs tour bench fuzz lint-fuzz wheel build

demo: build
	$(BIN)/python examples/shortest_paths.py $(GRAPH)

test: test-rust build $(VENV)/.test
	$(BIN)/python -m pytest -q -n 2 --dist worksteal --require-libraries

# This finds a test that needs an optional library: it runs on an installed wheel, with only cibuildwheel's
# `test-requires`. `make test` has run the slow ones.
test-wheel: build
	rm -rf $(BARE)
	$(PYTHON) -m venv $(BARE)
	$(BIN)/maturin build --quiet --release --locked --interpreter $(PYO3_PYTHON) --out $(BARE)/dist
	$(BARE)/bin/python -m pip install --quiet --no-compile $(BARE)/dist/*.whl $(shell $(PYTHON) -c '$(TEST_REQUIRES)') $(WITH)
	cd $(BARE) && bin/python -m pytest -q -n auto -m "not slow" --hypothesis-profile quick $(CURDIR)/tests

test-rust: $(VENV)/.tools
	cargo test --locked
	cargo bench --locked --quiet --profile test --bench core -- 100 1 >/dev/null

lint-rust: $(VENV)/.tools
	cargo fmt --check
	cargo fmt --check --manifest-path fuzz/Cargo.toml
	cargo clippy --locked -- -D warnings
	cargo clippy --locked --all-targets --all-features -- -D warnings

lint: lint-rust build $(VENV)/.test $(VENV)/.lint
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy
	$(BIN)/mypy benchmarks
	$(BIN)/python -m mypy.stubtest padovan --mypy-config-file pyproject.toml --allowlist .ci/stubtest-allowlist

docs: build $(VENV)/.docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --conf-dir docs . site
	cp site/README.html site/index.html

stubs: build $(VENV)/.lint
	$(BIN)/python docs/copy_docstrings.py
	$(BIN)/ruff format --quiet python/padovan/_core.pyi

tour: build $(VENV)/.test
	$(BIN)/python tests/support/tour.py

bench: build $(VENV)/.bench
	$(BIN)/python -m benchmarks $(ONLY)

fuzz: build
	fuzz/run $(FUZZ_SECONDS)

lint-fuzz: $(VENV)/.tools
	cargo clippy --locked --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings

# Zig links against an old glibc, so that the wheel does not need this machine's.
wheel: $(VENV)/.wheel
	rm -rf dist
	PATH="$(VIRTUAL_ENV)/bin:$$PATH" maturin build --release --locked --zig --compatibility manylinux2014 --out dist
	$(BIN)/maturin sdist --out dist

build: $(VENV)/.built

$(VENV)/.built: $(SOURCES) | $(VENV)/.tools
	$(BIN)/maturin develop --release --locked
	touch $@

$(VENV)/.tools:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --upgrade pip maturin
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.docs $(VENV)/.wheel $(VENV)/.bench: $(VENV)/.%: pyproject.toml | $(VENV)/.tools
	$(BIN)/python -m pip install --quiet --no-compile --group $*
	touch $@
