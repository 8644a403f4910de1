# A project that keeps its specs in specs/, commits the generated rtl/, and checks both in CI.
MLCA ?= mlca
SPECS = $(wildcard specs/*.toml)

.PHONY: rtl check

rtl:
	for spec in $(SPECS); do $(MLCA) gen $$spec -o rtl || exit; done

check:
	for spec in $(SPECS); do $(MLCA) gen $$spec -o rtl --check || exit; done
	$(MLCA) verify $(SPECS:specs/%=rtl/%) --junit results.xml
