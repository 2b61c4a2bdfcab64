# The manual, held against the product.
.PHONY: test-docs
TEST_TARGETS += test-docs

test-docs: rust ## Check the manual's links, run its commands, and compare its tables with the code
	$(call python_env,docs,tests/docs/requirements.txt)
	cargo build --locked -p electroloc
	"$(ENV_DIR)/docs/bin/pytest" -q tests/docs
