# Every target installs what it needs. `make help` lists them.

EXTENSION := vscode-extension
NPM_STAMP := $(EXTENSION)/node_modules/.installed
EDITOR_STAMP := $(EXTENSION)/test/editor/node_modules/.installed
ZIG_STAMP := target/cross/tools/.installed
PYV := target/release/pyv
CLIPPY := cargo clippy --workspace --all-targets --locked -- -D warnings
RUN_BENCH := cargo run --release --locked --package pyv-tests --bin

.PHONY: build demo test test-rust test-extension test-wheel test-git-install test-tools test-programs lint bench \
        package package-all test-platforms cross-tools vsix wheel grammar-crate screenshots z3 clean help
# apt-get and npm each want to run alone, and cargo is parallel by itself.
.NOTPARALLEL:

build: z3 ## Build target/release/pyv
	cargo build --release --locked --package pyv

demo: vsix ## Build the binary and the extension, and infer an example's invariant
	$(PYV) infer --no-cache examples/commit.pyv
	@echo
	@echo "To use it in VS Code: code --install-extension" dist/*.vsix

test: test-extension test-rust test-wheel ## Run all tests

test-rust: build ## Test the crates, the command line and the server
	@scripts/need cvc5 nvim parallel
	PYV_BINARY=$(PYV) cargo test --workspace --locked

test-extension: vsix $(EDITOR_STAMP) ## Test the .vsix in a real VS Code
	@scripts/need chromium
	npm --prefix $(EXTENSION) test

test-wheel: wheel ## Install the wheel, and prove an example with it
	@scripts/need venv
	scripts/test-install dist/*.whl

test-tools: $(NPM_STAMP) $(EDITOR_STAMP) ## Install ahead of time what the tests need
	@scripts/need cvc5 nvim parallel chromium venv

test-programs: z3 ## Compile ahead of time the Rust tests, and what Clippy looks at
	cargo test --workspace --locked --no-run
	$(CLIPPY)

test-git-install: z3 ## The same from a git URL of the last commit, which compiles everything again
	@scripts/need venv git
	scripts/test-install "git+file://$(CURDIR)"

lint: z3 $(NPM_STAMP) ## Check formatting, lints and types
	cargo fmt --all --check
	$(CLIPPY)
	$(EXTENSION)/node_modules/.bin/eslint --config $(EXTENSION)/eslint.config.mjs --max-warnings 0 .
	npm --prefix $(EXTENSION) run typecheck

bench: build ## Time checking, inference and (with PYV_CORPUS) the editor, or what ARGS says: try ARGS=--help
	$(RUN_BENCH) bench -- $(or $(ARGS),check)
	$(if $(ARGS),,$(RUN_BENCH) bench -- infer)
	$(if $(ARGS),,$(if $(PYV_CORPUS),$(RUN_BENCH) editor-bench -- $(PYV) "$(PYV_CORPUS)"))
	$(if $(ARGS),,$(if $(PYV_CORPUS),$(RUN_BENCH) simulator-bench -- $(PYV) "$(PYV_CORPUS)/paper/paxos-forall.pyv"))
	$(if $(ARGS),,$(if $(PYV_CORPUS),$(RUN_BENCH) proof-bench -- $(PYV) "$(PYV_CORPUS)/mypyvy/examples/raft_epr.pyv"))

package: vsix wheel grammar-crate ## Build the .vsix, the wheel and the grammar crate into dist/

package-all: build cross-tools $(NPM_STAMP) ## Build a .vsix and a wheel for each platform, or those in PLATFORMS, into dist/all/
	python3 scripts/package_all.py $(PLATFORMS)

test-platforms: package-all ## Run those packages: the tests under Wine, and the examples under QEMU
	@scripts/need wine qemu-aarch64 arm64-libraries
	python3 scripts/test_platforms.py $(PLATFORMS)

cross-tools: $(ZIG_STAMP)
	@scripts/need cargo cc pip readelf debian-rust mingw

vsix: build $(NPM_STAMP)
	rm -f dist/*.vsix
	npm --prefix $(EXTENSION) run package

wheel: build
	rm -f dist/*.whl
	python3 -m pip wheel --quiet --no-deps --wheel-dir dist .

grammar-crate:
	cargo package --locked --allow-dirty --package tree-sitter-mypyvy
	mkdir -p dist
	cp target/package/tree-sitter-mypyvy-*.crate dist/

screenshots: export PYV_SCREENSHOTS = $(CURDIR)/target/screenshots
screenshots: test-extension ## Run the VS Code tests, and keep pictures in target/screenshots/

z3:
	@scripts/need cargo cc python3 pip
	@python3 scripts/fetch_z3.py

$(ZIG_STAMP): scripts/cross-requirements.txt
	@scripts/need python3 venv
	python3 -m venv $(@D)
	$(@D)/bin/pip install --quiet --requirement $<
	touch $@

$(NPM_STAMP): $(EXTENSION)/package-lock.json
	@scripts/need npm
	npm --prefix $(EXTENSION) ci --ignore-scripts
	touch $@

$(EDITOR_STAMP): $(EXTENSION)/test/editor/package-lock.json
	@scripts/need npm c++ rg
	$(EXTENSION)/test/editor/install
	touch $@

clean: ## Remove everything that was built or fetched
	rm -rf target dist .z3 $(EXTENSION)/dist $(dir $(NPM_STAMP) $(EDITOR_STAMP))

help:
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-18s %s\n", $$1, $$2 }' Makefile
