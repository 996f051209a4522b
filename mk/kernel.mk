# $(BUILD)/TOOLCHAIN/kernel.bin, for each toolchain.

# $(call link,TOOLCHAIN) makes $@, a kernel.bin, from the objects in $^.
link = $(PYTHON) scripts/link --ld $($(1)_BINUTILS)ld --objcopy $($(1)_BINUTILS)objcopy $(@D) \
    $(filter %.o,$^) $($(1)_LIBS) $(addprefix --plan=,$(filter %/overlays.txt,$^))

# $(call objects,TOOLCHAIN,SOURCES). The suffix stays, since a driver may have a .c and an .asm.
objects = $(patsubst %,$(BUILD)/$(1)/%.o,$(2))
runtime_objects = $(call objects,$(1), \
    $(sort $(wildcard boot/runtime/*.asm boot/runtime/$(1)/*.asm boot/runtime/$(1)/*.c)))
kernel_objects = $(call runtime_objects,$(1)) \
    $(call objects,$(1),boot/entry.asm $(sort $(wildcard drivers/*.asm)) $(CORE_SOURCES) \
    $(PROBE_SOURCES) $(GENERATED_SOURCES))
NASM_INCLUDES := $(wildcard boot/*.inc boot/runtime/*/*.inc drivers/*.inc)

define toolchain_rules
.PHONY: tools-$(1)
tools-$(1):
	@$$(call require,$($(1)_CC),$($(1)_PACKAGE))
	@$$(call require,$($(1)_BINUTILS)ld,$(if $($(1)_BINUTILS),,binutils))
	@$(if $($(1)_FINISH),$$(call require,$(LLC),llvm))
	@$$(call require,nasm,nasm)
	@$$(call require,$(PYTHON),python3)

$(BUILD)/$(1)/%.c.$(if $($(1)_FINISH),mir,o): %.c mk/compilers.mk VERSION $($(1)_STAMP) \
    | tools-$(1) $(GENERATED)/causes.h
	@mkdir -p $$(@D)
	@$$(call compile,$(1))

$(BUILD)/$(1)/%.asm.o: %.asm mk/compilers.mk $(NASM_INCLUDES) | tools-$(1)
	@mkdir -p $$(@D)
	@nasm -f elf32 -Werror -DTOOLCHAIN_$(1) -I. -o $$@ $$<

# Changes only when a source comes or goes, so that removing one links again.
$(BUILD)/$(1)/objects.txt: tools-$(1)
	@mkdir -p $$(@D)
	@echo $(call kernel_objects,$(1)) | cmp -s - $$@ || echo $(call kernel_objects,$(1)) >$$@

$(BUILD)/$(1)/kernel.bin: $(call kernel_objects,$(1)) $(BUILD)/$(1)/objects.txt boot/kernel.ld \
    scripts/link $(wildcard scripts/linking/*.py) $(GENERATED)/overlays.txt
	@$$(call link,$(1))

-include $(patsubst %.o,%.d,$(call kernel_objects,$(1)))
endef
$(foreach name,$(TOOLCHAINS),$(eval $(call toolchain_rules,$(name))))

.PHONY: kernel
kernel: $(BUILD)/$(TOOLCHAIN)/kernel.bin
