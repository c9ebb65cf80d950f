# Save as .github/workflows/report.yml, and set the repository variable REPORTGEN_SOURCE (see docs/auditing.md).
name: Report
on: [push, pull_request]
permissions:
  contents: read
jobs:
  report:
    runs-on: ubuntu-latest
    defaults:
      run:
        shell: bash    # turns on pipefail, so that tee does not hide a failed check
    env:
      REPORTGEN_SOURCE: ${{ vars.REPORTGEN_SOURCE }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: sudo apt-get update && sudo apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
      - run: pip install "$REPORTGEN_SOURCE"
      - run: reportgen check study_specs/*.yaml --markdown | tee -a "$GITHUB_STEP_SUMMARY"
      - run: reportgen build study_specs/*.yaml
        if: ${{ !cancelled() }}
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: reports
          path: outputs/
