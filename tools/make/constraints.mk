# The contractors' tests run with `test-rust`. These are their benchmarks.
.PHONY: bench-constraints bench-interactive

bench-constraints: rust ## Time among, nvector and the pentagon problems
	cargo bench --locked -p electroloc-constraints --bench scale --bench pentagons

bench-interactive: rust ## Count checks and acquisitions of IFC and IMFC against FC and MFC
	cargo bench --locked -p electroloc-constraints --bench interactive
