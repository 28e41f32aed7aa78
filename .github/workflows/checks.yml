name: Checks

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash  # with pipefail

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11", cache: pip}
      - run: make lint
      - run: make test

  gate:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with: {fetch-depth: 0}
      - uses: actions/setup-python@v5
        with: {python-version: "3.11", cache: pip}
      - run: make setup
      - name: Fetch the gate's real data
        continue-on-error: true  # the generated data still cover every method
        run: .venv/bin/hcbench fetch gasch golub pbmc68k_reduced -o "$RUNNER_TEMP/data"
      - name: Compare with the base of the pull request
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
        run: |
          gate() { .venv/bin/python -m hcbench.study.regression check "$@" 2>&1 | tee -a "$RUNNER_TEMP/verdict.txt"; }
          if ! git diff --quiet "$BASE" HEAD -- results/baseline/tables; then
            # The author has accepted a change. Reviewers see what it is, and the new baseline judges.
            echo "Against the base; this pull request renews the baseline:" | tee "$RUNNER_TEMP/verdict.txt"
            gate --baseline "$BASE" || true
            echo "Against the renewed baseline:" | tee -a "$RUNNER_TEMP/verdict.txt"
            gate
          else
            gate --baseline "$BASE"
          fi
      - name: Show the verdict
        if: always()
        run: |
          printf '## Regression gate\n\n' >> "$GITHUB_STEP_SUMMARY"
          sed 's/^/    /' "$RUNNER_TEMP/verdict.txt" >> "$GITHUB_STEP_SUMMARY"
