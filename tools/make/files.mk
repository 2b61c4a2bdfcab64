# Bags against the Python libraries, fuzzing, and the ways to install the offline tool.
.PHONY: test-interop test-install fuzz release
TEST_TARGETS += test-interop

test-interop: rust ## Test bags both ways with rosbags and mcap
	$(call python_env,interop,tests/interop/requirements.txt)
	cargo build --locked -p electroloc
	"$(ENV_DIR)/interop/bin/pytest" -q tests/interop

test-install: release ## Install by archive, path and git URL, and run each (builds twice)
	@$(call apt_install,git)
	tests/interop/install.sh

FUZZ_ROUNDS ?= 20000
fuzz: rust ## Fuzz the parsers for FUZZ_ROUNDS rounds each
	ELECTROLOC_FUZZ_ROUNDS=$(FUZZ_ROUNDS) cargo test --locked -p electroloc-mission --test formats fuzz

release: rust ## Pack the offline tool, its manual and examples into dist/
	tools/release.sh
