name: Each condition of the checker is guarded

on:
  push:
    paths:
      - crate/src/check/**
      - crate/tests/all/forgeries/**
      - scripts/side-conditions.js

permissions:
  contents: read

jobs:
  side-conditions:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: node scripts/side-conditions.js
