name: cores
on: [push, pull_request]

jobs:
  check:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: sudo apt-get update && sudo apt-get install -y verilator yosys
      # Set this repository variable to the git URL that you get mlca from.
      - run: cargo install --locked --git "$MLCA_GIT_URL" mlca
        env:
          MLCA_GIT_URL: ${{ vars.MLCA_GIT_URL }}
      - run: make check
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: results
          path: |
            results.xml
            rtl/*.vcd
