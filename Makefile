PYTHON ?= python3
PORT ?= 8000
DEMO_LANGUAGE ?= en
BIN := .venv/bin
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

# Tests start many Python processes, and each would compile the whole project anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo check test test-full bench lint messages pins

demo: .venv/runtime
	@scripts/system-packages pango fonts
	@exec $(BIN)/metro demo --port $(PORT) --language $(DEMO_LANGUAGE)

# The quick loop: lint, and the tests that start no browser or other process.
check: lint
	@scripts/system-packages pango fonts
	$(PYTEST) -m "not slow and not process"

test: .venv/dev
	@scripts/system-packages pango fonts chromium ps
	$(PYTEST)

# The slow suites, and again on PostgreSQL and Redis all that touches the database or the broker.
test-full: .venv/dev
	@scripts/system-packages pango fonts chromium firefox ps postgresql redis \
		pgbouncer nginx iproute2 glewlwyd emoji-font verapdf
	scripts/with-servers $(PYTEST) -m "database or slow"

bench: .venv/dev
	@scripts/system-packages pango fonts postgresql redis
	scripts/with-servers $(BIN)/python -m tests.benchmarks.speed
	$(BIN)/python -m tests.benchmarks.wear_backtest
	$(BIN)/python -m tests.benchmarks.recording
	$(BIN)/python -m tests.benchmarks.roughness
	$(BIN)/python -m tests.benchmarks.brake_drift
	$(BIN)/python -m tests.benchmarks.importing
	$(BIN)/python -m tests.benchmarks.planning
	scripts/with-servers $(BIN)/python -m tests.benchmarks.idle

lint: .venv/dev
	@scripts/system-packages gettext
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings
	$(BIN)/python scripts/messages.py --check

# After changing any text: updates metro/locale/*/LC_MESSAGES, and lists what is untranslated.
messages: .venv/dev
	@scripts/system-packages gettext
	$(BIN)/python scripts/messages.py

# After changing the dependencies in pyproject.toml. Needs uv.
pins:
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml -o requirements.txt
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--extra dev -c requirements.txt pyproject.toml -o requirements-dev.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Try: make PYTHON=python3.11")'
	@PYTHON=$(PYTHON) scripts/system-packages venv
	$(PYTHON) -m venv .venv

.venv/runtime: requirements.txt pyproject.toml | $(BIN)/pip
	$(PIP) -r requirements.txt
	$(PIP) --no-deps -e .
	@touch $@

.venv/dev: requirements-dev.txt .venv/runtime
	$(PIP) -r requirements-dev.txt
	@touch $@
