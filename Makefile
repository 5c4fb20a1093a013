PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
STAGES := normalise skolem ddlog rewrite emit

.PHONY: test lint

$(VENV)/.tools: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable '.[test]'
	touch $@

test: lint
	$(BIN)/pytest

# mypy does not follow setuptools' package-dir, so it reads a tree of links laid out as the wheel is.
lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@tree=$$(mkdir -p build && mktemp -d build/lint.XXXXXX) && mkdir $$tree/owl2dl && \
	ln -s $(abspath $(wildcard owl2dl/*) $(STAGES)) $$tree/owl2dl/ && \
	(cd $$tree && $(abspath $(BIN))/mypy --config-file ../../pyproject.toml --cache-dir ../mypy -p owl2dl); \
	status=$$?; rm -r $$tree; exit $$status
