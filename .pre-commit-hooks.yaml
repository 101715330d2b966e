- id: cdi-lint
  name: cdi-lint
  description: Check the cdi wiring of a Cargo workspace. Needs cdi-lint on the PATH.
  entry: cdi-lint check
  args: [--locked]
  language: system
  # A pattern of files would skip a commit that only deletes some.
  always_run: true
  pass_filenames: false
  require_serial: true
