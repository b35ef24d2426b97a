name: Windows

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  build:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: choco install nsis --yes --no-progress
      - run: python build_spec/tasks.py test
      - run: python build_spec/tasks.py build
      - uses: actions/upload-artifact@v4
        with:
          name: drcalc-windows
          if-no-files-found: error
          path: |
            dist/windows/*.zip
            dist/windows/*-setup.exe
