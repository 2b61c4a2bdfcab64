# The Python package. `make test-install` tries its release builds.
.PHONY: test-python check-python-docs
TEST_TARGETS += test-python

PYTHON_BIN = $(ENV_DIR)/python/bin
PYTHON_BUILD = $(abspath $(or $(CARGO_TARGET_DIR),target))/python

# Any --config replaces that of pyproject.toml, whose portable flags would have every crate built again.
test-python: rust ## Build the Python package in the dev profile, and test it beside the command
	$(call python_env,python,tests/python/requirements.txt)
	cargo build --locked -p electroloc
	rm -rf "$(PYTHON_BUILD)"
	"$(PYTHON_BIN)/maturin" build --locked --manifest-path python/Cargo.toml --interpreter "$(PYTHON_BIN)/python" \
	  --profile dev --config term.quiet=false --auditwheel skip --compression-method stored --out "$(PYTHON_BUILD)"
	"$(PYTHON_BIN)/pip" install --quiet --no-deps --no-index --target "$(PYTHON_BUILD)/site" "$(PYTHON_BUILD)"/*.whl
	PYTHONPATH="$(PYTHON_BUILD)/site" "$(PYTHON_BIN)/pytest" -q tests/python

check-docs: check-python-docs
check-python-docs: rust
	RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps --document-private-items -p electroloc-python
