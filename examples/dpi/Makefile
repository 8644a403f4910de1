# Runs the test bench in Verilator, with the checker bound to each core.
run: signer.v
	verilator --binary -j 0 -CFLAGS -std=c++20 --top-module link_tb -o link_tb \
		link_tb.sv link.sv signer.v signer_checker.sv signer_dpi.c
	obj_dir/link_tb

signer.v: signer.toml
	mlca gen signer.toml

.PHONY: run
