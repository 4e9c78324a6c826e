# This workflow has not been run yet. Its steps are those that packaging/wine.sh takes under Wine.
name: Windows

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: windows-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: pinned, python: "3.11", pins: --constraint packaging/requirements-windows.txt }
          - { name: newest, python: "3.x", pins: "" }
    name: test (${{ matrix.name }})
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install ${{ matrix.pins }} ".[test]"
      - run: python -m pytest

  installer:
    needs: test
    runs-on: windows-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install innosetup --no-progress --yes
      - run: python packaging/build_windows.py
      - name: Install silently, and run every command
        run: |
          Start-Process (Get-Item dist\*-setup.exe).FullName "/VERYSILENT /SUPPRESSMSGBOXES" -Wait
          build\environment\Scripts\python packaging\smoke.py "$env:LOCALAPPDATA\Programs\Incerta\incerta.exe"
      - uses: actions/upload-artifact@v4
        with:
          name: installer
          path: dist/*-setup.exe
          if-no-files-found: error
