# From clang's MIR to objects; see docs/toolchain.md. Python takes longer to start than to lower a
# file, so it is given all that has changed in a folder at once.

LOWER := $(PYTHON) -E -S -X pycache_prefix=$(BUILD)/pycache scripts/lower --llc $(LLC)
LOWER_SCRIPTS := scripts/lower $(wildcard scripts/lowering/*.py)
ALL_MIR := $(patsubst %,$(BUILD)/clang/%.mir,$(CORE_SOURCES) $(PROBE_SOURCES) $(GENERATED_SOURCES) \
    $(wildcard boot/runtime/clang/*.c tests/unit/test_*.c tests/unit/target/*.c))

# 1: the folder, 2: its MIR files.
define lower_rules
$(1)lowered: $(2) $(LOWER_SCRIPTS)
	@$(LOWER) $$(foreach mir,$$(if $$(filter-out %.mir,$$?),$(2),$$?),$$(mir) $$(mir:.mir=.s))
	@touch $$@
$(2:.mir=.s): $(1)lowered ;
endef
mir_in = $(foreach mir,$(ALL_MIR),$(if $(filter $(1),$(dir $(mir))),$(mir)))
$(foreach folder,$(sort $(dir $(ALL_MIR))), \
    $(eval $(call lower_rules,$(folder),$(call mir_in,$(folder)))))

$(ALL_MIR:.mir=.o): %.o: %.s
	@as --32 --fatal-warnings -o $@ $<
