CARGO ?= cargo
MLCA = $(CARGO) run --release --locked --quiet --

.PHONY: demo test lint

demo:
	@scripts/install-tools.sh demo
	$(CARGO) build --release --locked
	$(MLCA) gen --poly "x^32+x^22+x^2+x+1" --name tpg -o out --verify

# Tests of published tables are reported as ignored unless MLCA_REFERENCE_DIR is set.
test:
	@scripts/install-tools.sh test
	$(CARGO) test --locked $(if $(MLCA_REFERENCE_DIR),-- --include-ignored)

lint:
	@scripts/install-tools.sh lint
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	shellcheck .ci/run scripts/*.sh
	cppcheck --quiet --error-exitcode=1 --enable=warning,portability,performance \
		'-DINPUT_PORTS(X)=X(en,0)' '-DOUTPUT_PORTS(X)=X(state,0)' templates/harness/lockstep.cpp
