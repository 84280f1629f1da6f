PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
export DENO_NO_UPDATE_CHECK := 1
# These run in several processes, whose linear algebra would otherwise compete for the cores.
book test quick lowest-test refresh: export OPENBLAS_NUM_THREADS := 1
# On Linux, this keeps 64 MB of freed memory at hand for NumPy's next temporary array.
book test quick lowest-test refresh: export MALLOC_TOP_PAD_ := 67108864

.PHONY: book test quick serve lab refresh lint browser-test install-test lowest-test

book: .venv/installed
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going
	@echo "Open $(CURDIR)/_build/html/index.html, or run make serve to use its Python cells"

# A page that is opened from a file cannot start Python, so its cells need a server.
PORT ?= 8000
serve:
	@test -f _build/html/index.html || $(MAKE) book
	@echo "Open http://localhost:$(PORT)"
	$(PYTHON) -m http.server $(PORT) --bind 127.0.0.1 --directory _build/html

test: .venv/installed
	$(BIN)/pytest --nbval --nbval-current-env -n 2 --dist loadscope

# The tests that guard the maths, the released interface and users' data, in about a minute.
quick: .venv/installed
	$(BIN)/pytest -n 2 $(addprefix tests/,core models records released sheets storage study) \
		$(addprefix tests/algorithms/test_,acquisition.py paper.py refinements.py search.py)

lab: .venv/installed
	$(BIN)/jupyter lab book

refresh: .venv/installed
	$(BIN)/python book/refresh.py

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/deno lint
	$(BIN)/deno fmt --check

# Needs the built book, with Chromium and Firefox on PATH or named in CHROMIUM and FIREFOX.
browser-test: .venv/installed
	$(BIN)/pytest -m browser -n 2 tests

install-test: .venv/installed
	$(BIN)/pytest -m install tests

# The unit tests again, with each dependency at the lowest version that pyproject.toml allows.
lowest-test: .venv-lowest/installed
	.venv-lowest/bin/pytest -n 2 tests --ignore tests/book --ignore tests/browser

.venv-lowest/installed: pyproject.toml tests/lowest.py
	$(PYTHON) -m venv --clear .venv-lowest
	$(PYTHON) tests/lowest.py > .venv-lowest/requirements.txt
	.venv-lowest/bin/pip install --quiet -r .venv-lowest/requirements.txt
	touch $@

.venv/installed: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt
	@# pip compiles every package but an editable one, and the tests import ours in many processes.
	$(BIN)/python -m compileall -q bopelites
	touch $@
