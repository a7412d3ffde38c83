# Each target first installs the Debian packages that it lacks.

# Where rustup puts Rust, for a shell that has not read its profile since.
export PATH := $(PATH):$(HOME)/.cargo/bin

NEED := packaging/need rust gcc libc6-dev libudev-dev pkg-config
PIP := python3 -m pip install --quiet --disable-pip-version-check
REQUIREMENTS := $(wildcard tests/clients/requirements.txt)

.PHONY: test bench fuzz generate lint

test: $(if $(REQUIREMENTS),target/python/.installed)
	@$(NEED) g++ valgrind lcdproc ncurses-bin python3
	cargo test --locked --no-fail-fast

bench:
	@$(NEED) lcdproc socat
	cargo bench --locked

fuzz:
	@$(NEED) g++
	fuzz/run

generate:
	VFD_REWRITE_DOCS=1 $(MAKE) test

lint: target/linters/.installed
	@$(NEED) shellcheck git
	.ci/lint

target/python/.installed: $(REQUIREMENTS)
target/linters/.installed: .ci/requirements.txt
target/python/.installed target/linters/.installed:
	@packaging/need python3 python3-pip
	rm -rf $(@D)
	$(PIP) --target $(@D) -r $<
	touch $@
