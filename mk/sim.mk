# The simulator: the kernel's own C, on the host, against the models in tests/sim.

SIM := $(BUILD)/sim
SIM_SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
SIM_CFLAGS := $(COMMON_CFLAGS) -g -MMD -MP -fno-pie
# With -flto, code is made in the link, whose address sanitizer would halve its speed.
SIM_QUICK := -O3 -flto $(patsubst %,--param=asan-%=0,instrument-reads instrument-writes stack globals)

SIM_KERNEL := tests/sim/baselines.c $(PROBE_SOURCES) $(GENERATED_SOURCES) \
    $(filter-out kernel/main.c kernel/shell/% kernel/ui/% kernel/disk/% \
    drivers/screen.c drivers/keyboard.c drivers/disk.c,$(CORE_SOURCES))
SIM_TWINS := $(sort $(wildcard tests/sim/twins/*.c)) $(addprefix tests/sim/,user.c serve.c main.c)
SIM_MODELS := $(sort $(wildcard $(addprefix tests/sim/,core/*.c chips/*.c bios/*.c)))
SIM_MODEL_TESTS := $(sort $(wildcard tests/sim/models/test_*.c))

sim_objects = $(1:%.c=$(SIM)/%.o)
SIM_OBJECTS := $(call sim_objects,$(SIM_KERNEL) $(SIM_TWINS) $(SIM_MODELS))
# The models' own tests get a second copy of them, with the sanitizers on.
SIM_CHECKED_OBJECTS := $(patsubst %.c,$(SIM)/checked/%.o,$(SIM_MODELS) \
    $(filter-out %/io.c,$(filter tests/sim/twins/%,$(SIM_TWINS))) tests/sim/models/bench.c)
SIM_TEST_PROGRAMS := $(SIM_MODEL_TESTS:tests/sim/models/%.c=$(SIM)/%)

# Each basic block of the kernel calls the processor model, which charges it and takes interrupts.
# The sanitizers hide value ranges from -Wconversion, which the real builds check.
$(call sim_objects,$(SIM_KERNEL)): SIM_FLAGS := -O1 $(SIM_SANITIZERS) -Wno-conversion \
    -fsanitize-coverage=trace-pc
# The twins fill the kernel's buffers, so they are checked too. The models are built for speed.
$(call sim_objects,$(SIM_TWINS)): SIM_FLAGS := -O2 $(SIM_SANITIZERS)
$(call sim_objects,$(SIM_MODELS)): SIM_FLAGS := $(SIM_QUICK)

$(SIM)/%.o: %.c mk/sim.mk VERSION | tools-gcc $(GENERATED)/causes.h
	@mkdir -p $(@D)
	@gcc $(SIM_CFLAGS) $(SIM_FLAGS) -c -o $@ $<

$(SIM)/checked/%.o: %.c mk/sim.mk VERSION | tools-gcc $(GENERATED)/causes.h
	@mkdir -p $(@D)
	@gcc $(SIM_CFLAGS) -O1 $(SIM_SANITIZERS) -c -o $@ $<

# Overlays need no loading here, so their symbols can name anything.
$(SIM)/pitsim: $(SIM_OBJECTS)
	@gcc -o $@ $^ $(SIM_QUICK) -flto-partition=one -no-pie -static-libasan -static-libubsan \
	    $(SIM_SANITIZERS) -lm $(PROBE_NAMES:%=-Wl,--defsym=overlay_%=boot_record)

$(SIM_TEST_PROGRAMS): $(SIM)/%: $(SIM)/checked/tests/sim/models/%.o $(SIM_CHECKED_OBJECTS)
	@gcc -o $@ $^ -no-pie $(SIM_SANITIZERS) -lcmocka -lm

-include $(SIM_OBJECTS:.o=.d) $(SIM_CHECKED_OBJECTS:.o=.d) \
    $(SIM_MODEL_TESTS:%.c=$(SIM)/checked/%.d)

.PHONY: sim
sim: $(SIM)/pitsim
TEST_PRODUCTS += $(SIM)/pitsim $(SIM_TEST_PROGRAMS)
