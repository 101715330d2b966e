name: cdi-lint
description: Checks the cdi wiring of a Cargo workspace, and leaves cdi-lint on the PATH

inputs:
  args:
    description: The arguments of cdi-lint, between spaces. If empty, it is only installed
    default: check --locked --deny warnings --format github
  working-directory:
    description: Where it runs
    default: .

runs:
  using: composite
  steps:
    - id: release
      name: Download a release
      shell: bash
      env:
        REF: ${{ github.action_ref }}
        RELEASES: ${{ github.server_url }}/${{ github.action_repository }}/releases/download
        ROOT: ${{ runner.temp }}/cdi-lint
      run: bash "$GITHUB_ACTION_PATH/.github/action/install" download >>"$GITHUB_OUTPUT"

    - id: cache
      if: steps.release.outputs.found != 'true'
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/cdi-lint/bin
        key: ${{ steps.release.outputs.key }}

    - id: build
      name: Build
      if: steps.release.outputs.found != 'true' && steps.cache.outputs.cache-hit != 'true'
      shell: bash
      env:
        ROOT: ${{ runner.temp }}/cdi-lint
      run: bash "$GITHUB_ACTION_PATH/.github/action/install" build

    # Saved now, since a job that fails saves nothing at its end.
    - if: steps.build.outcome == 'success'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/cdi-lint/bin
        key: ${{ steps.release.outputs.key }}

    - name: Add to the PATH
      shell: bash
      run: echo "$RUNNER_TEMP/cdi-lint/bin" >>"$GITHUB_PATH"

    - name: Run cdi-lint
      if: inputs.args != ''
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        ARGS: ${{ inputs.args }}
      run: |
        set -o noglob
        cdi-lint $ARGS
