# Copy to .github/workflows/. It fails a change that makes the checker unsound, or loses it a certificate.
name: Scratch checker
on:
  pull_request:
  schedule:
    - cron: "17 3 * * *"

permissions:
  contents: read

jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      # List vid2prog there, by the wheel or the git URL from which you install it.
      - run: pip install -r requirements.txt
      # Create the baseline once, and commit it: the same command with --vid2prog-update-baseline.
      - run: >
          pytest -n auto -m vid2prog
          --vid2prog-checker "cmd:python checker.py {left} {right}"
          --vid2prog-profile ${{ github.event_name == 'schedule' && 'deep' || 'default' }}
          --vid2prog-baseline baseline.json
          --vid2prog-report report
      - if: ${{ !cancelled() && hashFiles('report/summary.md') != '' }}
        run: cat report/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: vid2prog-report
          path: report
