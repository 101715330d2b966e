- id: cdi-lint
  name: cdi-lint
  description: Check the cdi wiring of a Cargo workspace. Needs cdi-lint on the PATH.
  entry: cdi-lint check
  language: system
  files: '\.(rs|toml|xml)$|(^|/)Cargo\.lock$'
  pass_filenames: false
  require_serial: true
