# The soundness campaign and the benchmark.
.PHONY: soak

# `make soak SOAK='--from 123 --count 1 --show'` repeats one mission.
soak: rust ## Solve 10,000 random missions and look for a truth outside its set
	cargo run --locked --release -p electroloc-simulator --example soak -- $(SOAK)
