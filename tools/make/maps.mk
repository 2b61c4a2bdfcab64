# The report in a real browser, the tracks in evo, and the nodes with Gazebo.

TEST_TARGETS += test-report test-gazebo
.PHONY: test-report test-gazebo

test-report: rust ## Open report.html in headless Chromium, and the TUM files in evo
	@$(call apt_install,chromium fonts-dejavu-core)
	$(call python_env,report,tests/report/requirements.txt)
	cargo build --locked --package electroloc
	"$(ENV_DIR)/report/bin/pytest" -q tests/report

test-gazebo: ros ## Run the nodes on robots that Gazebo 11 moves
	@$(call apt_install,iproute2)
	tools/gazebo/setup.sh "$(ENV_DIR)/gazebo11"
	GAZEBO_11="$(ENV_DIR)/gazebo11" $(ROS_RUN) python3 -m pytest -q tests/gazebo
