# Each week, tries the book on the newest Python and packages. This workflow has not been run.
name: Newest packages

on:
  schedule:
    - cron: "23 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.x"
          check-latest: true
      - run: make newest
        env:
          MUSSELBOOK_NO_SKIPS: "1"
          MUSSELBOOK_CHROMIUM: google-chrome
      - if: failure()
        uses: actions/upload-artifact@v7
        with:
          name: changed-figures
          path: _build/newest/regression
          if-no-files-found: ignore
