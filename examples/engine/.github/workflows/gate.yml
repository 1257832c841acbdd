name: Buffer pool gate
on: pull_request
jobs:
  gate:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - name: Install poolbench
        env:
          PACKAGE_URL: ${{ vars.POOLBENCH_PACKAGE_URL }}
        run: |
          apt-get update
          apt-get install -y --no-install-recommends ca-certificates curl g++
          curl -fsSL "$PACKAGE_URL" -o /tmp/poolbench.deb
          apt-get install -y --no-install-recommends /tmp/poolbench.deb
      - name: Run the engine, which writes its trace
        run: c++ -std=c++20 -O1 -pthread main.cpp -o bank && ./bank
      - name: Build the policy as a plugin
        run: c++ -std=c++20 -O1 -shared -fPIC plugin.cpp -o plugin.so
      - name: Check that it keeps the pool's contract
        run: poolbench check-policy engine --plugin plugin.so
      - name: Measure it
        run: poolbench run --config ci.ini --json current.json
      - name: Compare with the baseline
        run: >-
          poolbench compare baseline.json current.json --traces-may-change --markdown gate.md
          --total-miss-tolerance 0 --miss-tolerance 2%
          --total-write-back-tolerance 1% --write-back-tolerance 5%
      - name: Show the comparison on the run's page
        if: always()
        run: if [ -f gate.md ]; then cat gate.md >> "$GITHUB_STEP_SUMMARY"; fi
