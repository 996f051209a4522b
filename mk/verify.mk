# make test, make test-deep, make lint, make bench and make docs.

.PHONY: test test-deep test-products lint bench docs
PYTEST_MARKS := not deep
# Huge pages for the heap save the emulators and clang-tidy a tenth of their time.
test: export GLIBC_TUNABLES ?= glibc.malloc.hugetlb=1
# The tests start the scripts hundreds of times, so their compiled form is kept.
test: export PYTHONDONTWRITEBYTECODE :=
# With loadgroup, tests are dealt out one by one, so no worker is left with a long row at the end.
# The last line is the count even if lint or the build stops the tests from running.
test:
	@scripts/setup test
	@$(SUBMAKE) lint test-products || { echo "0 passed, 1 failed"; exit 1; }
	@$(PYTHON) -m pytest -q -n $$(($(JOBS) + 1)) --dist loadgroup -m '$(PYTEST_MARKS)' $(PYTEST_FLAGS)

# With all that does not fit into ten minutes.
test-deep:
	@$(MAKE) --no-print-directory test PYTEST_MARKS= TIDY_NODES=225000 TOOLCHAIN_SEEDS=20

test-products: all $(TEST_PRODUCTS)

bench:
	@scripts/setup bench
	@$(SUBMAKE) all sim >&2
	@PYTHONPATH=scripts $(PYTHON) -m tests.bench $(PARTS)

docs:
	@PYTHONPATH=scripts $(PYTHON) -m manual

SOURCE_FOLDERS := boot drivers kernel scripts tests .ci
C_FILES := $(shell find $(SOURCE_FOLDERS) -name '*.[ch]' | sort)
scripts_in = $(shell find $(2) -type f -perm -u+x -exec grep -lE '^$(HASH)!.*$(1)' {} + | sort)
HASH := \#
PYTHON_COMMANDS = $(call scripts_in,python,scripts)

# clang-tidy is slow to start, so it takes a folder at a time. But release 14 overlooks va_start in
# all but the first file that it is given, so those files go alone.
TIDY_ALONE := $(shell grep -l va_start $(filter %.c,$(C_FILES)))
TIDY_TOGETHER := $(filter-out $(TIDY_ALONE),$(filter %.c,$(C_FILES)))
TIDY_FOLDERS := $(sort $(dir $(TIDY_TOGETHER)))

.PHONY: lint-format lint-layers lint-shell lint-python lint-types
lint: lint-format lint-layers lint-shell lint-python lint-types \
    $(TIDY_FOLDERS:%=$(BUILD)/tidy/%folder.ok) $(TIDY_ALONE:%=$(BUILD)/tidy/%.ok)

lint-format:
	@if clang-format --version | grep -q 'version 14\.'; then \
	    clang-format --dry-run -Werror $(C_FILES); else \
	    echo "lint: the layout is not checked, for it is clang-format 14's and releases differ"; fi

lint-layers:
	@$(PYTHON) scripts/check-layers

lint-shell:
	@shellcheck $(call scripts_in,sh$$,scripts tests .ci)

lint-python:
	@$(PYTHON) -m flake8 scripts tests $(PYTHON_COMMANDS)

# Commands have no .py, so mypy would take them all for one module.
lint-types:
	@cd scripts && $(PYTHON) -m mypy --strict --no-error-summary --scripts-are-modules \
	    --cache-dir ../$(BUILD)/mypy $(patsubst scripts/%,%,$(PYTHON_COMMANDS) \
	    $(patsubst %/__init__.py,%,$(wildcard scripts/*/__init__.py)))

# How far the analyzer follows the paths through one function. Most need less, and one with a loop
# takes all that it is given: clang's own 225000 makes lint several times as slow.
TIDY_NODES ?= 5000
# The product is checked as its own compiler sees it, and the tests as the host's does.
TIDY_FLAGS = $(COMMON_CFLAGS) -Xclang -analyzer-config -Xclang max-nodes=$(TIDY_NODES)
$(BUILD)/tidy/boot/% $(BUILD)/tidy/drivers/% $(BUILD)/tidy/kernel/%: \
    TIDY_FLAGS += --target=msp430 -ffreestanding -nostdlibinc

$(BUILD)/tidy/%.nodes:
	@mkdir -p $(@D)
	@rm -f $(@D)/*.nodes
	@touch $@

# 1: the stamp, 2: its sources.
define tidy_rule
$(BUILD)/tidy/$(1).ok: $(2) .clang-tidy $(filter %.h,$(C_FILES)) $(BUILD)/tidy/$(TIDY_NODES).nodes \
    | $(GENERATED)/causes.h
	@mkdir -p $$(@D)
	@clang-tidy --quiet $(2) -- $$(TIDY_FLAGS) >$$@.log 2>&1 || { cat $$@.log; exit 1; }
	@touch $$@
endef
$(foreach folder,$(TIDY_FOLDERS),$(eval $(call tidy_rule,$(folder)folder, \
    $(filter $(TIDY_TOGETHER),$(wildcard $(folder)*.c)))))
$(foreach file,$(TIDY_ALONE),$(eval $(call tidy_rule,$(file),$(file))))
