# The quick checks of CI, before each commit: `pre-commit install`.
# They use the checkout's own .venv, which `bin/test --version` makes, so they have the versions that CI has.
repos:
  - repo: local
    hooks:
      - id: ruff
        name: ruff
        entry: .venv/bin/ruff check --force-exclude --fix
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types_or: [python, markdown]
      - id: import-linter
        name: imports point down
        entry: .venv/bin/lint-imports
        language: system
        files: ^(riskportal|assessments|plugins)/.*\.py$|^\.importlinter$
        pass_filenames: false
      - id: dutch
        name: every message has its Dutch
        entry: .venv/bin/python -m tests.support.english_only
        language: system
        files: ^(assessments|plugins)/.*\.py$
