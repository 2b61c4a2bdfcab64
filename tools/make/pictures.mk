# The manual's pictures. They are committed, so this is needed only when the solver or a picture changes.
.PHONY: pictures

# `make pictures PICTURES='among drift'` picks some.
pictures: rust ## Draw docs/images/*.svg from the command's own output
	@$(call python_env,pictures,tools/pictures/requirements.txt)
	cargo build --locked --release -p electroloc
	@"$(ENV_DIR)/pictures/bin/python" -B tools/pictures/draw.py $(PICTURES)
