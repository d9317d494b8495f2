# For https://pre-commit.com. It runs the wptsmith on PATH, so that the hook and the author generate the same bytes.
- id: wptsmith-check
  name: Generated tests are up to date
  description: Fails if the commit holds definitions and generated files that do not agree.
  entry: wptsmith check --staged
  language: system
  pass_filenames: false
  # A deleted file changes the output too, and pre-commit does not count those.
  always_run: true
