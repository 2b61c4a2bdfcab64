# The ROS 2 workspace. A sourced ROS 2 is used as it is; otherwise a private one is set up.

# The dev profile is optimised too, and shares its build with `cargo test`. Plain `colcon build` uses release.
ROS_PROFILE ?= dev
ROS_RUN := tools/ros/run.sh
ROS_CARGO := sh build/electroloc/cargo.sh

TEST_TARGETS += test-ros
.PHONY: ros demo test-ros bench-live bench-dive

ros: rust ## Build the nodes with colcon into install/
	@$(call apt_install,clang libclang-dev cmake)
	$(ROS_RUN) --bare colcon build --base-paths msgs nodes \
	  --cmake-args --no-warn-unused-cli -DBUILD_TESTING=OFF -DCARGO_PROFILE=$(ROS_PROFILE)

demo: ros ## Run a simulated cave through the real nodes
	@ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST ROS_DOMAIN_ID=$$((1 + $$$$ % 100)) \
	  $(ROS_RUN) tools/ros/demo.sh results/demo

test-ros: ros ## Lint the nodes, and test them as processes
	@$(call apt_install,iproute2 nftables)
	cargo fmt --package electroloc-nodes --check
	$(ROS_CARGO) clippy --locked --package electroloc-nodes --all-targets -- -D warnings
	RUSTDOCFLAGS='-D warnings' $(ROS_CARGO) doc --locked --no-deps --package electroloc-nodes --lib
	$(ROS_CARGO) test --locked --package electroloc-nodes --package electroloc --lib
	$(ROS_RUN) python3 -m pytest -q --durations=5 tests/ros

bench-live: ROS_PROFILE = release
bench-live: ros ## Measure the live nodes: speed, latency, memory and idle load
	@$(ROS_RUN) python3 -B tools/ros/bench_live.py

# `make bench-dive DIVE=timing` picks among accuracy, timing and day.
bench-dive: ROS_PROFILE = release
bench-dive: ros ## Measure a vehicle's nodes on a dive: width, error, latency, load and a day's memory
	@$(ROS_RUN) python3 -B tools/ros/bench_dive.py $(DIVE)
