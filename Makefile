PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed

# NAME reaches the recipes through the environment, so that it stays text.
override NAME := $(if $(filter command line,$(origin NAME)),$(value NAME))
export NAME

.PHONY: book site serve test test-install mutants fuzz guards lint refresh chapter lab pdf bench bench-site bench-book

book: $(READY)
	$(BIN)/python -m tools.book

site: $(READY)
	$(BIN)/python -m tools.live.python
	$(MAKE) --no-print-directory book
	$(BIN)/python -m tools.live.runtime

serve: site
	$(BIN)/python -m tools.live.serve $(if $(PORT),"$$PORT")

test: $(READY)
	$(BIN)/pytest $(if $(NAME),"book/$$NAME.ipynb" tests/test_notebooks.py,-n auto --maxprocesses=4) \
		$(if $(filter no,$(BROWSER)),-m "not install and not browser")

test-install: $(READY)
	$(BIN)/pytest -m install tests/test_install.py $(if $(ONLY),-k "$$ONLY")

mutants: $(READY)
	$(BIN)/python -m tools.mutants $(if $(NAME),"$$NAME") \
		$(if $(SAMPLE),--sample "$$SAMPLE") $(if $(SEED),--seed "$$SEED")

fuzz: $(READY)
	$(BIN)/python -m tools.fuzz $(if $(CLAIMS),--claims "$$CLAIMS") \
		$(if $(FACTS),--facts "$$FACTS") $(if $(SEED),--seed "$$SEED")

guards: $(READY)
	$(BIN)/python -m tools.fuzz.guards

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/mypy

refresh: $(READY)
	$(BIN)/python -m tools.book.notebooks $(if $(NAME),"$$NAME")

chapter: $(READY)
	$(BIN)/python -m tools.book.new_chapter "$$NAME"

lab: $(READY)
	$(BIN)/jupyter lab book/model.ipynb $(if $(filter 0,$(shell id -u)),--allow-root)

pdf: $(READY)
	$(BIN)/python -m tools.pdf

bench: $(READY)
	$(BIN)/python -m tools.bench $(if $(ONLY),$$ONLY) $(if $(filter yes,$(WRITE)),--write)

bench-book: $(READY)
	$(BIN)/python -m tools.bench.book

bench-site: site
	$(BIN)/python -m tools.bench.site

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	$(BIN)/python -c "import matplotlib.font_manager"  # builds the font cache, which would warn in a notebook
	touch $@
