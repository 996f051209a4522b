# The compilers, and how each turns one C file into an object. See docs/toolchain.md.

TOOLCHAINS := clang gcc ia16
ifeq ($(filter $(TOOLCHAINS),$(TOOLCHAIN)),)
$(error TOOLCHAIN is '$(TOOLCHAIN)', but must be one of: $(TOOLCHAINS))
endif

# $(call require,PROGRAM,DEBIAN_PACKAGE) is a recipe line that names a missing program and stops.
require = command -v $(1) >/dev/null || \
    { echo "make: $(1) is missing$(if $(2),; on Debian it is in the package $(2))" >&2; exit 1; }

TARGET_CFLAGS := -ffreestanding -fno-common -ffunction-sections -fdata-sections -Wvla

CLANG ?= clang
LLC ?= $(patsubst clang%,llc%,$(notdir $(CLANG)))
clang_CC := $(CLANG)
clang_PACKAGE := clang
# clang stops half way, so that scripts/lower can correct it before llc does the rest.
clang_CFLAGS := --target=msp430 -nostdlibinc -Oz -fno-omit-frame-pointer \
    -mllvm -stop-after=localstackalloc
# With no conditional move and few registers, it pays to keep the source's branches and its order.
clang_CFLAGS += -mllvm -phi-node-folding-threshold=0 -mllvm -pre-RA-sched=source
clang_FINISH := $(LLC)

gcc_CC := gcc
gcc_PACKAGE := gcc
gcc_CFLAGS := -m16 -march=i386 -mregparm=3 -Os -mpreferred-stack-boundary=2 -fomit-frame-pointer \
    -malign-data=abi -fno-pie -fno-stack-protector -fcf-protection=none \
    -fno-asynchronous-unwind-tables -mgeneral-regs-only

ia16_CC := ia16-elf-gcc
# GCC 6 warns of conversions that later compilers can see are safe.
ia16_CFLAGS := -mcmodel=small -mno-segment-relocation-stuff -mregparmcall -Os -Wno-conversion
ia16_BINUTILS := ia16-elf-
ia16_LIBS = "$$($(ia16_CC) $(ia16_CFLAGS) -print-libgcc-file-name)"

# $(call compile,TOOLCHAIN) makes $@ from $<: an object, or with clang the MIR for lower.mk.
compile = $($(1)_CC) $(COMMON_CFLAGS) $(TARGET_CFLAGS) $($(1)_CFLAGS) \
    -MMD -MP -MT $@ -MF $(basename $@).d $(if $($(1)_FINISH),-S,-c) -o $@ $<

# Only the latest clang's stamp exists, so a change of clang compiles everything again.
CLANG_STAMP := $(BUILD)/clang/$(notdir $(CLANG)).stamp
$(CLANG_STAMP):
	@mkdir -p $(@D)
	@rm -f $(@D)/*.stamp
	@touch $@
clang_STAMP := $(CLANG_STAMP)

# The tests build once more, in $(BUILD)/newest, as a distribution with the newest clang would.
NEWEST_CLANG ?= $(if $(shell command -v clang-19 >/dev/null && command -v llc-19),clang-19,$(CLANG))
NEWEST_MAKE = $(MAKE) --no-print-directory BUILD=$(BUILD)/newest TOOLCHAIN=clang \
    CLANG=$(NEWEST_CLANG) LLC=$(if $(filter $(CLANG),$(NEWEST_CLANG)),$(LLC),$(NEWEST_CLANG:clang%=llc%))
.PHONY: newest newest-units
newest: newest-units
	@+$(NEWEST_MAKE) $(BUILD)/newest/pitstop.img
newest-units:
	@+$(NEWEST_MAKE) clang-units
TEST_PRODUCTS += newest
