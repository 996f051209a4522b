# Each tests/unit/test_NAME.c is a cmocka program, built for the host and for each toolchain.
# It is linked with kernel/lib, and with the files that it names in a line `/* links: a.c b.c */`.

UNIT_TESTS := $(sort $(wildcard tests/unit/test_*.c))
UNIT_TOOLCHAINS := $(sort clang gcc $(TOOLCHAIN))
UNIT_HOST_FLAGS := -g -O1 -fsanitize=address,undefined -fno-sanitize-recover=all

unit_name = $(basename $(notdir $(1)))
unit_sources = $(sort $(1) $(wildcard kernel/lib/*.c) \
    $(shell sed -n 's|^/\* links: \(.*\) \*/$$|\1|p' $(1)))
# What every test program for the target needs beside its own code.
console_objects = $(call runtime_objects,$(1)) \
    $(call objects,$(1),boot/entry.asm tests/toolchain/console.asm)

$(BUILD)/unit/%.c.o: %.c mk/unit.mk VERSION | tools-gcc
	@mkdir -p $(@D)
	@gcc $(COMMON_CFLAGS) $(UNIT_HOST_FLAGS) -MMD -MP -c -o $@ $<

# 1: the test's name, 2: its sources.
define host_unit_rules
UNIT_PRODUCTS += $(BUILD)/unit/$(1)
$(BUILD)/unit/$(1): $(call objects,unit,$(2))
	@gcc $(UNIT_HOST_FLAGS) -o $$@ $$^ -lcmocka
UNIT_OBJECTS += $(call objects,unit,$(2))
$(foreach name,$(UNIT_TOOLCHAINS),$(eval $(call target_unit_rules,$(1),$(2),$(name))))
endef

# 3: the toolchain.
define target_unit_rules
UNIT_PRODUCTS += $(BUILD)/$(3)/unit/$(1)/kernel.bin
$(BUILD)/$(3)/unit/$(1)/kernel.bin: $(call objects,$(3),$(2) tests/unit/target/cmocka.c) \
    $(call console_objects,$(3)) boot/kernel.ld scripts/link
	@mkdir -p $$(@D)
	@$$(call link,$(3)) >/dev/null
UNIT_OBJECTS += $(call objects,$(3),$(2) tests/unit/target/cmocka.c)
endef

UNIT_PRODUCTS :=
UNIT_OBJECTS :=
$(foreach test,$(UNIT_TESTS), \
    $(eval $(call host_unit_rules,$(call unit_name,$(test)),$(call unit_sources,$(test)))))
$(foreach name,$(UNIT_TOOLCHAINS), \
    $(eval $(BUILD)/$(name)/tests/%: TARGET_CFLAGS += -Itests/unit/target))
-include $(sort $(UNIT_OBJECTS:.o=.d))

# How tests/toolchain builds programs of its own; see recipe() in target.py.
$(BUILD)/%/recipe.txt: mk/compilers.mk mk/unit.mk $(CLANG_STAMP)
	@mkdir -p $(@D)
	@printf '%s\n' '$($*_CC) $(TARGET_CFLAGS) $($*_CFLAGS)' '$(call console_objects,$*)' \
	    '$($*_FINISH)' >$@

UNIT_PRODUCTS += $(foreach name,clang gcc,$(BUILD)/$(name)/recipe.txt $(call console_objects,$(name)))
TEST_PRODUCTS += $(UNIT_PRODUCTS) $(BUILD)/clang/kernel.bin

.PHONY: unit clang-units prove-toolchain
clang-units: $(filter $(BUILD)/clang/%,$(UNIT_PRODUCTS))
	@:

unit: $(UNIT_PRODUCTS) newest-units
	TOOLCHAIN=$(TOOLCHAIN) $(PYTHON) -m pytest -q tests/unit tests/toolchain/test_newest_units.py

# Each seed makes three programs.
SEEDS ?= 1000
prove-toolchain: $(UNIT_PRODUCTS) newest-units
	TOOLCHAIN_SEEDS=$(SEEDS) $(PYTHON) -m pytest -q -n auto tests/toolchain/test_random_programs.py
