name: test
on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-latest
    # The versions of the HDL tools that the tests' expectations were measured with.
    container: rust:1.95-bookworm
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - run: rustup component add clippy rustfmt
      - run: .ci/run

  wasm:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup target add wasm32-unknown-unknown
      - run: make check-wasm
