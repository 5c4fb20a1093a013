PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
STAGES := normalise skolem ddlog rewrite emit

.PHONY: example test lint lowest

example: $(VENV)/.product
	mkdir -p build
	$(BIN)/owl2dl compile corpora/examples/clinic.ofn --target souffle -o build/clinic.dl
	$(BIN)/owl2dl materialise corpora/examples/clinic.ofn corpora/examples/clinic-data.ttl --new-only --format turtle

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q owl2dl $(STAGES)
	touch $@

$(VENV)/.tools: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[test]'
	$(BIN)/python -m compileall -q owl2dl $(STAGES)
	touch $@

test: lint
	$(BIN)/pytest --numprocesses auto --dist worksteal

# The tests that reach the dependencies, with each at the lowest version that pyproject.toml allows.
lowest:
	$(PYTHON) -m venv build/lowest
	sed -n '/^dependencies/,/^]/s/^ *"\([^>]*\)>=\([^,"]*\).*/\1==\2/p' pyproject.toml >build/lowest/versions.txt
	build/lowest/bin/python -m pip install --quiet --constraint build/lowest/versions.txt --editable '.[test]'
	build/lowest/bin/pytest --numprocesses auto tests/cli tests/api tests/commands tests/run tests/load tests/emit/test_sql_target.py

# mypy does not follow setuptools' package-dir, so it reads a tree of links laid out as the wheel is.
lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@tree=$$(mkdir -p build && mktemp -d build/lint.XXXXXX) && mkdir $$tree/owl2dl && \
	ln -s $(abspath $(wildcard owl2dl/*) $(STAGES)) $$tree/owl2dl/ && \
	(cd $$tree && $(abspath $(BIN))/mypy --config-file ../../pyproject.toml --cache-dir ../mypy -p owl2dl); \
	status=$$?; rm -r $$tree; exit $$status

# The real ontologies are other people's work, and stay outside this repository. See docs/benchmarks.md.
CORPUS ?= $(if $(wildcard ../shared/corpus),../shared/corpus,build/corpus-files)
MANIFEST ?= $(firstword $(wildcard $(CORPUS)/MANIFEST.tsv) corpora/bioportal.tsv)
LARGE ?= $(if $(wildcard ../shared/large),../shared/large,build/large-files)
.PHONY: corpus regress regress-corpus regress-large record download

corpus: $(VENV)/.tools
	$(BIN)/owl2dl batch $(MANIFEST) --root $(CORPUS) --ignore-missing-imports --output build/corpus

regress: regress-corpus $(if $(ONLY),,regress-large)

regress-corpus: $(VENV)/.tools
	$(BIN)/python -m corpora.regress $(CORPUS) $(RECORD) $(if $(ONLY),--only $(ONLY))

regress-large: $(VENV)/.tools
	$(BIN)/python -m corpora.regress $(LARGE) $(RECORD) --only go,galen-el \
		--manifest corpora/large.tsv --figures corpora/large-figures.tsv

record:
	$(MAKE) regress RECORD=--record

download: $(VENV)/.product
	$(BIN)/python -m corpora.download build/corpus-files $(if $(SERVER),--server $(SERVER))
	$(BIN)/python -m corpora.download_large build/large-files $(if $(SERVER),--server $(SERVER))
