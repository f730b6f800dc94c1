# A pair is BLENDER-IFCOPENSHELL. Each half names a file in requirements/, and each pair has a venv of its own.
PAIRS ?= 4.2-0.8.1 4.2-0.9 4.5-0.8.1 4.5-0.8.4 4.5-0.8.5 4.5-0.9 5.3-0.8.3 5.3-0.9
ifndef PAIR
PAIR := $(if $(filter 3.13,$(shell PYTHON='$(PYTHON)' tools/find-python.sh --preferred)),5.3-0.9,4.5-0.9)
endif

BLENDER := $(word 1,$(subst -, ,$(PAIR)))
IFCOPENSHELL := $(word 2,$(subst -, ,$(PAIR)))
PYTHON_VERSION := $(if $(filter 4.%,$(BLENDER)),3.11,3.13)
PINS := requirements/bpy-$(BLENDER).txt requirements/ifcopenshell-$(IFCOPENSHELL).txt requirements/test.txt
VENV := .venvs/$(PAIR)
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo test zip lint bench matrix install clean

demo: install
	$(BIN)/castway demo --out demo

test: install
	$(BIN)/pytest $(ARGS)

zip: $(VENV)/installed
	$(BIN)/python tools/build_zip.py dist

# mypy names a package after its folder, and the checkout may be called anything.
lint: $(VENV)/linters
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	root=$$PWD && links=$$(mktemp -d) && trap 'rm -r "$$links"' EXIT && cd "$$links" && ln -s "$$root" castway && \
	"$$root/$(BIN)/mypy" --config-file castway/pyproject.toml --cache-dir "$$root/.mypy_cache" -p castway

bench: install
	$(BIN)/python benchmarks/run.py $(ARGS)

matrix:
	@failed=; for pair in $(PAIRS); do \
		echo "== $$pair"; $(MAKE) --no-print-directory test PAIR=$$pair || failed="$$failed $$pair"; \
	done; \
	if [ -n "$$failed" ]; then echo "Failed on:$$failed"; exit 1; fi; echo "Passed on: $(PAIRS)"

install: $(VENV)/installed
	@tools/bpy-libraries.sh

clean:
	rm -rf .venvs .mypy_cache .pytest_cache .ruff_cache build demo dist

$(VENV)/installed: $(PINS) requirements/constraints.txt pyproject.toml
	@tools/make-venv.sh $(PYTHON_VERSION) $(VENV)
	$(INSTALL) $(addprefix -r ,$(PINS))
	$(INSTALL) -c requirements/constraints.txt --no-build-isolation --editable .
	@touch $@

$(VENV)/linters: $(VENV)/installed requirements/lint.txt
	$(INSTALL) -r requirements/lint.txt
	@touch $@
