PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: run demo test test-cluster bench check format

run: demo
	$(BIN)/gunicorn --preload --workers 2 --threads 4 --forwarded-allow-ips "" \
		--bind 127.0.0.1:$(PORT) pub.index:application

demo: $(INSTALLED)
	$(BIN)/forecourt setup
	@# Only into an empty database: a second import would undo an editor's changes.
	@stored=$$($(BIN)/forecourt content export) && case "$$stored" in \
		*'[[sites]]'*) ;; *) $(BIN)/forecourt content import app/content.toml ;; esac
	$(BIN)/forecourt demo user

test: $(INSTALLED)
	$(BIN)/pytest -n auto

test-cluster: $(INSTALLED)
	$(BIN)/pytest tests/cluster

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks

check: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(INSTALLED)
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format --quiet .

$(INSTALLED): setup.cfg
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev,postgres,redis]'
	$(BIN)/python -m compileall -q framework modules
	touch $@
