# `make demo` and `make test` set up all they need. `make help` lists the targets.
SHELL := bash
.SHELLFLAGS := -euo pipefail -c
.DEFAULT_GOAL := help

# Downloaded tools live here, outside the checkout, and serve every checkout.
ENV_DIR ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/electroloc
export ENV_DIR

# $(call apt_install,PACKAGES) installs the Debian packages that are missing.
apt_install = tools/apt-install.sh $(1)
# $(call python_env,NAME,REQUIREMENTS) keeps a virtual environment in $(ENV_DIR)/NAME.
python_env = tools/python-env.sh "$(ENV_DIR)/$(1)" $(2)

TEST_TARGETS := lint test-rust
include $(sort $(wildcard tools/make/*.mk))

.PHONY: help test test-rust lint rust

help: ## List the targets
	@grep -hE '^[a-z-]+:.*## ' $(MAKEFILE_LIST) | sed -E 's/:.*## /\t/' | sort | expand -t 16

test: $(TEST_TARGETS) ## Set up, lint and pass every test

rust:
	@$(call apt_install,build-essential)
	@command -v cargo >/dev/null || { echo "cargo was not found: install Rust 1.95 or later with rustup" >&2; exit 1; }

test-rust: rust ## Test the engine and the command line (no ROS)
	cargo test --locked

lint: rust ## rustfmt, clippy, ruff, mypy and shellcheck
	$(call python_env,lint,tools/lint-requirements.txt)
	tools/lint.sh "$(ENV_DIR)/lint/bin"
